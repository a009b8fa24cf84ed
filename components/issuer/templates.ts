import type { Claim } from "../../credentials-src/schema/schema.ts";

export const TEMPLATES: { name: string; claims: Claim[] }[] = [
  {
    name: "Diploma",
    claims: [
      { name: "fullName", type: "text" },
      { name: "degree", type: "text" },
      { name: "subject", type: "text" },
      { name: "awarded", type: "date" },
      { name: "grade", type: "decimal", scale: 2, optional: true },
    ],
  },
  {
    name: "Employee",
    claims: [
      { name: "employeeId", type: "text" },
      { name: "fullName", type: "text" },
      { name: "department", type: "text" },
      { name: "started", type: "date" },
      { name: "manager", type: "boolean" },
    ],
  },
  {
    name: "Membership",
    claims: [
      { name: "memberNumber", type: "text" },
      { name: "fullName", type: "text" },
      { name: "level", type: "text" },
      { name: "since", type: "date" },
      { name: "born", type: "date", optional: true },
    ],
  },
];
