declare class MessageChannel {
  port1: { onmessage: () => void; close(): void };
  port2: { postMessage(message: null): void };
}

/** Calls back after a turn of the event loop. A timer would wait 4 ms, and a second in a hidden tab. */
export function soon(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
}
