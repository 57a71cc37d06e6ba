import { ensureBuilt } from "../../scripts/bootstrap.cjs";

export default () => ensureBuilt();
