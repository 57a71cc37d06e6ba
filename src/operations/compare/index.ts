// Setting audits side by side and saving the verdict: `bc:compare` and `bc:rank`. The rules are in `verdict/`.

export { compare } from "./compare.ts";
export { auditForRanking } from "./rank.ts";
