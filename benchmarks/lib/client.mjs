// The loads that wrk and h2load cannot send. Any wrong reply ends it with an error.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import net from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import tls from "node:tls";
import { WebSocket, WebSocketServer } from "ws";

const host = "127.0.0.1";
const cookie = process.env.COOKIE ?? "";
/** @param {string} cookies */
const getWith = (cookies) => `GET /app/items/42 HTTP/1.1\r\nHost: localhost\r\nCookie: ${cookies}\r\n\r\n`;
const get = getWith(cookie);

/**
 * @param {net.Socket} socket
 * @param {string} request
 * @returns {Promise<string>} the whole reply, which must be a 200 with a length
 */
function exchange(socket, request) {
  return new Promise((resolve, reject) => {
    let reply = "";
    const closed = () => reject(new Error("the proxy closed a connection"));
    /** @param {Buffer} bytes */
    const read = (bytes) => {
      reply += bytes.toString("latin1");
      const headEnd = reply.indexOf("\r\n\r\n");
      const length = Number(/^content-length: (\d+)/im.exec(reply)?.[1]);
      if (headEnd >= 0) {
        assert.match(reply, /^HTTP\/1.1 200 /);
      }
      if (headEnd >= 0 && reply.length >= headEnd + 4 + length) {
        socket.off("data", read).off("close", closed);
        resolve(reply);
      }
    };
    socket.on("data", read).on("close", closed).write(request);
  });
}

/**
 * @template T
 * @param {number} count
 * @param {() => Promise<T>} work
 */
const atOnce = (count, work) => Promise.all(Array.from({ length: count }, work));

/** @param {number} port */
const connect = (port) => net.connect({ host, port, noDelay: true });

/**
 * @param {number} start
 * @param {number[]} millis how long each unit took
 */
function report(start, millis) {
  const elapsed = performance.now() - start;
  const p99 = Float64Array.from(millis).sort()[Math.floor(millis.length * 0.99)];
  console.log(millis.length, Math.round(elapsed * 1000), Math.round(p99 * 1000));
  process.exit();
}

/**
 * @param {number} seconds
 * @param {(() => Promise<unknown>)[]} lanes each is repeated as fast as it ends
 */
async function closedLoop(seconds, lanes) {
  /** @type {number[]} */
  const millis = [];
  const start = performance.now();
  await Promise.all(
    lanes.map(async (unit) => {
      for (let began = start; began < start + seconds * 1000; began = performance.now()) {
        await unit();
        millis.push(performance.now() - began);
      }
    }),
  );
  report(start, millis);
}

/** @type {Record<string, (port: number, ...more: number[]) => Promise<unknown>>} */
const commands = {
  async "echo-server"(port) {
    new WebSocketServer({ host, port }).on("connection", (socket) =>
      socket.on("message", (message) => socket.send(message)).on("error", () => socket.terminate()),
    );
  },

  /** Prints one cookie for each sign-in, having made `uses` requests with it. */
  async "sign-in"(port, count, uses = 0) {
    const form = `password=${process.env.PASSWORD}`;
    const post =
      "POST /_login HTTP/1.1\r\nHost: localhost\r\nAccept: application/json\r\n" +
      `Content-Type: application/x-www-form-urlencoded\r\nContent-Length: ${form.length}\r\n\r\n${form}`;
    let left = count;
    await atOnce(Math.min(count, 8), async () => {
      const socket = connect(port);
      while (left-- > 0) {
        const given = /^set-cookie: (stargate_session_id=[^;]+)/im.exec(await exchange(socket, post))?.[1] ?? "";
        for (let used = 0; used < uses; used++) {
          await exchange(socket, getWith(given));
        }
        console.log(given);
      }
      socket.end();
    });
  },

  /** A request's time counts from when it was due, so a stall is charged for all that it delays. */
  async "fixed-rate"(port, seconds, rate) {
    const free = await atOnce(64, async () => {
      const socket = connect(port);
      for (let warming = 0; warming < 100; warming++) {
        await exchange(socket, get);
      }
      return socket;
    });
    /** @type {number[]} */
    const millis = [];
    const start = performance.now();
    for (let sent = 0; millis.length < seconds * rate; await nextTurn()) {
      const due = start + (sent * 1000) / rate;
      const socket = sent < seconds * rate && performance.now() >= due ? free.shift() : undefined;
      if (socket) {
        sent++;
        exchange(socket, get).then(() => {
          millis.push(performance.now() - due);
          free.push(socket);
        });
      }
    }
    report(start, millis);
  },

  async handshakes(port, seconds) {
    const secureContext = tls.createSecureContext({
      ca: readFileSync(process.env.CA ?? ""),
      minVersion: "TLSv1.3",
      ecdhCurve: "X25519",
    });
    const visit = async () => {
      const socket = tls.connect({ host, port, secureContext, servername: "localhost" });
      await exchange(socket.setNoDelay(), get);
      assert(!socket.isSessionReused());
      await once(socket.end(), "close");
    };
    await closedLoop(seconds, Array(16).fill(visit));
  },

  async websocket(port, seconds) {
    const message = Buffer.alloc(128, "m");
    const lanes = await atOnce(64, async () => {
      const socket = new WebSocket(`ws://${host}:${port}/echo`, {
        headers: { Host: "localhost", Cookie: cookie },
        perMessageDeflate: false,
      });
      await once(socket, "open");
      return async () => {
        socket.send(message);
        assert(message.equals((await once(socket, "message"))[0]));
      };
    });
    await closedLoop(seconds, lanes);
  },

  /** Listens on `readyPort` for as long as all 10,000 are open. */
  async hold(port, readyPort) {
    await atOnce(50, async () => {
      for (let i = 0; i < 200; i++) {
        const socket = connect(port);
        await exchange(socket, get);
        socket.on("close", () => process.exit(1));
      }
    });
    net.createServer().listen(readyPort, host);
  },
};

const [command, port, ...more] = process.argv.slice(2);
await commands[command](Number(port), ...more.map(Number));
