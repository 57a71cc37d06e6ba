import { render } from "preact";
import { App } from "./app.tsx";

const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
render(<App first={data} isLive={"live" in document.body.dataset} />, document.getElementById("app") as HTMLElement);
