import type { Claim } from "../../credentials-src/schema/index.ts";

export const TEMPLATES: { name: string; claims: Claim[] }[] = [
  {
    name: "Diploma",
    claims: [
      { name: "Full name", type: "text" },
      { name: "Degree", type: "text" },
      { name: "Subject", type: "text" },
      { name: "Awarded", type: "date" },
      { name: "Grade", type: "decimal", scale: 2, optional: true },
    ],
  },
  {
    name: "Employee",
    claims: [
      { name: "Employee ID", type: "text" },
      { name: "Full name", type: "text" },
      { name: "Department", type: "text" },
      { name: "Started", type: "date" },
      { name: "Manager", type: "boolean" },
    ],
  },
  {
    name: "Membership",
    claims: [
      { name: "Member number", type: "text" },
      { name: "Full name", type: "text" },
      { name: "Level", type: "text" },
      { name: "Member since", type: "date" },
      { name: "Born", type: "date", optional: true },
    ],
  },
];
