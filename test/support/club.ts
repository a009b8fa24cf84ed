/** A club's roster, for the tests of rosters and invitations. */
import * as zk from "../../credentials-src/index.ts";
import { range } from "./claims.ts";

export const CLUB = {
  name: "Club",
  claims: [
    { name: "name", type: "text" },
    { name: "level", type: "text" },
  ],
};

/** The key is no claim, so only its hash can find the row again. */
export const member = (number, { level = "Junior", ...more } = {}) => ({
  key: `member${number}@club.example`,
  claims: { name: `Member ${number}`, level },
  expires: "2199-12-31",
  ...more,
});

export const members = (count) => range(count).map((number) => member(number));

/** A registry with an open invitation for each of so many members. `links` and `numbers` are in their order. */
export async function invitingClub(world, issuer, count, options) {
  const club = await world.registry(issuer, CLUB);
  const { links } = await club.roster(members(count), options);
  return Object.assign(club, {
    links: links.map(({ code }) => zk.invitationLink("https://club.example", code)),
    numbers: links.map(({ number }) => number),
  });
}

/** What the issuer sees as live, each as "name level" and sorted: valid credentials, and open invitations. */
export async function liveIn(registry, issuer) {
  const { credentials } = await zk.listIssued(registry, issuer.identity);
  const invitations = await zk.listInvitations(registry, issuer.identity);
  const having = (all, wanted) =>
    all.flatMap(({ status, claims }) => (status === wanted ? `${claims.name} ${claims.level}` : [])).sort();
  return { held: having(credentials, "valid"), open: having(invitations, "open") };
}

export async function validOf(registry, { identity }) {
  return (await zk.findCredentials(registry, identity)).credentials.filter(({ status }) => status === "valid");
}

/** The pseudonym under which a holder answers the club's door. */
export async function pseudonymOf(world, registry, holder) {
  const request = await world.request(registry, { scope: "door" });
  const verdict = await zk.verify(world.connection, request, await world.present(holder, request));
  if (!verdict.valid) throw new Error(verdict.reason);
  return verdict.pseudonym;
}

/** Runs a roster as any one of the staff. */
export const runAs = ({ wallet, identity }, registry, rows, options) =>
  zk.applyRoster(registry, wallet, identity, rows, options);
