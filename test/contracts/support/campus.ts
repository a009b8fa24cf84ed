/** Holders and registries that the tests of presentations share. */
import * as zk from "../../../credentials-src/index.ts";
import { zoe } from "../../support/world.ts";

export const AUDIENCE = "verifier.example";

/** A claim of every type, and enough of them to need the large circuit for the last. */
export const staffSchema = {
  name: "Staff",
  claims: [
    { name: "role", type: "text" },
    { name: "balance", type: "integer" },
    { name: "grade", type: "decimal", scale: 2 },
    { name: "born", type: "date" },
    { name: "active", type: "boolean" },
    { name: "payee", type: "address" },
    { name: "nickname", type: "text", optional: true },
    ...Array.from({ length: 25 }, (_, i) => ({ name: `level${i + 7}`, type: "integer", optional: true })),
  ],
};

export const staffClaims = {
  role: "Bibliothécaire",
  balance: "-42",
  grade: "-1.50",
  born: "1969-07-20",
  active: true,
  payee: "0x00000000000000000000000000000000DeaDBeef",
  level31: "31",
};

/** Ada and Bob are students, at the indices 0 and 1. Ada alone is on the staff. */
export async function openCampus(world) {
  const [issuer, employer] = [await world.person("university"), await world.person("employer")];
  const [ada, bob] = [await world.person("ada"), await world.person("bob")];
  const [students, staff] = [await world.registry(issuer), await world.registry(employer, staffSchema)];
  await students.issue([
    { holder: ada.card, claims: zoe },
    { holder: bob.card, claims: { ...zoe, studentId: "000418", fullName: "Bob Example" } },
  ]);
  await staff.issue([{ holder: ada.card, claims: staffClaims }]);
  return { issuer, ada, bob, students, staff };
}

/** The reasons of the library's own check and of the contract's, which are null for a valid presentation. */
export async function reasonsFor({ connection }, request, presentation) {
  const reason = async (onchain) => (await zk.verify(connection, request, presentation, { onchain })).reason;
  return { library: await reason(false), contract: await reason(true) };
}

export const both = (reason) => ({ library: reason, contract: reason });
