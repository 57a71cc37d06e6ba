// Opening a fork at an earlier audit, and auditing it afresh: `bc:rollback`.

export { type Rollback, rollBack } from "./rollback.ts";
