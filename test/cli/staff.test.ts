/** A club's year with the command: staff, a new column, a profile, a payer, and a grace. */
import { afterAll, expect, it } from "vitest";
import { startAnvil } from "../../scripts/anvil.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { CLUB } from "../support/club.ts";
import { png, SVG } from "../support/pictures.ts";
import { worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [founder, admin, clerk, ada, payer] = await Promise.all(
  ["founder", "admin", "clerk", "ada", "payer"].map(world.person),
);
await world.rpc("hardhat_setBalance", clerk.address, "0x0");

const run = ({ key }, args, env) => zkcred(args, { rpcUrl: world.rpcUrl, key, env });
async function json(who, args, env) {
  const { code, stderr, json: value } = await run(who, [...args, "--json"], env);
  expect([code, code && stderr]).toEqual([0, 0]);
  return value;
}
const expectRefusal = async (who, args, code, cause) =>
  expect(await run(who, args)).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(cause) });

const { registry } = await json(founder, ["create", newFile(CLUB), "--time-zone", "Pacific/Auckland"]);

it("adds staff, who grow the schema and run the list in the registry's time zone, with another account paying", async () => {
  expect(await json(founder, ["staff", "add", registry, admin.card, "--role", "admin"])).toEqual({
    transactions: expect.any(Array),
  });
  await json(admin, ["staff", "add", registry, newFile(`${clerk.card}\n`, "card.txt"), "--role", "clerk"]);
  expect(await json(admin, ["add-claim", registry, "section", "text", "--value", "Eights"])).toEqual({
    transaction: expect.stringMatching(/^0x/),
  });
  await json(admin, ["add-value", registry, "section", "Sculls"]);
  const file = newFile(
    `Nr,name,level,Section,holder,expires\n1,Ada,Junior,Sculls,${ada.card},2199-06-30\n`,
    "list.csv",
  );
  expect(await json(clerk, ["roster", registry, file, "--key", "Nr"], { ZKCRED_PAYER_KEY: payer.key })).toMatchObject({
    issued: 1,
  });
  expect(await json(admin, ["issued", registry])).toMatchObject([
    { claims: { section: "Sculls" }, expires: "2199-06-30T12:00:00Z" },
  ]);
});

it("removes the founder, and names the cause of what it refuses", async () => {
  await json(admin, ["staff", "remove", registry, founder.address]);
  expect(await json(ada, ["staff", registry])).toMatchObject([
    { address: admin.address, role: "admin" },
    { address: clerk.address, role: "clerk" },
  ]);
  await Promise.all([
    expectRefusal(clerk, ["staff", "new-key", registry], 1, /is a clerk/),
    expectRefusal(admin, ["staff", "remove", registry, admin.address], 1, /last admin/),
    expectRefusal(admin, ["staff", "add", registry, newFile("", "card.txt"), "--role", "clerk"], 2, /has no card/),
    expectRefusal(admin, ["add-claim", registry, "Level", "date"], 2, /already has the claim "level"/),
    expectRefusal(admin, ["profile", registry, "--logo", newFile(SVG, "logo.png")], 2, /not a PNG/),
    expectRefusal(admin, ["create", newFile(CLUB), "--records", "host"], 2, /needs a host/),
  ]);
});

it("edits the profile", async () => {
  const flags = [
    "--title",
    "Rowing Club",
    "--label",
    "level=Stufe",
    "--time-zone",
    "",
    "--logo",
    newFile(png(8, 8), "logo"),
  ];
  const expected = {
    title: "Rowing Club",
    labels: { level: "Stufe" },
    logo: expect.stringMatching(/^data:image\/png;/),
  };
  expect(await json(admin, ["profile", registry, ...flags])).toEqual({
    ...expected,
    transactions: [expect.any(String), expect.any(String)],
  });
});

it("verifies with a grace, and under a root that the request names", async () => {
  const [request, rooted] = await Promise.all(
    [[], ["--root", "current"]].map(async (more) =>
      newFile(await json(ada, ["request", registry, "--audience", "door", ...more])),
    ),
  );
  const answer = newFile(await json(ada, ["prove", request]));
  await json(admin, ["reissue", registry, "0", "--set", "level=Gold"]);
  const [stale, graced, past] = await Promise.all([
    run(ada, ["verify", request, answer, "--json"]),
    run(ada, ["verify", request, answer, "--grace", "48h"]),
    run(ada, ["prove", rooted]),
  ]);
  expect(stale).toMatchObject({
    code: 1,
    json: { reason: "stale", staleSince: expect.stringMatching(/Z$/), revokedSince: 0 },
  });
  expect(graced).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`WITHIN THE GRACE: credentials were corrected since ${stale.json.staleSince}`),
  });
  expect(past.stderr).toMatch(/They chose the moment/);
  expect(await json(ada, ["verify", rooted, newFile(past.json)])).toMatchObject({ valid: true });
});
