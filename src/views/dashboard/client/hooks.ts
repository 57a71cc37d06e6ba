import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { DashboardData } from "../data.ts";

/** Follows the server's stream. The browser reconnects by itself when the server comes back. */
export function useLive(first: DashboardData, isLive: boolean): { data: DashboardData; isConnected: boolean } {
  const [data, setData] = useState(first);
  const [isConnected, setConnected] = useState(true);
  useEffect(() => {
    if (!isLive) return;
    const events = new EventSource("events");
    events.onmessage = (message) => {
      setConnected(true);
      setData(JSON.parse(message.data));
    };
    events.onerror = () => setConnected(false);
    return () => events.close();
  }, [isLive]);
  return { data, isConnected };
}

/** Charts are drawn at their real size, so that their text keeps its own on any screen. */
export function useSize<Element extends HTMLElement>() {
  const ref = useRef<Element>(null);
  const [width, setWidth] = useState(0);
  const [height, setHeight] = useState(0);
  useLayoutEffect(() => {
    const element = ref.current as Element;
    const measure = (): void => {
      setWidth(element.clientWidth);
      setHeight(element.clientHeight);
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  return [ref, width, height] as const;
}
