/**
 * Stands in for ../helpers.ts. The helpers' program comes in pieces, which are fetched when the first helper starts.
 * The build has each family of operations add those that it needs: see scripts/build/helper-pieces.ts.
 */

import corePiece from "#programs/helper";
import type * as Node from "../helpers.js";
import type { Helper, HelperStarter, ThreadListener } from "../thread.js";
import { startThread } from "./threads.js";

type Piece = () => string | Promise<string>;

const pieces = new Set<Piece>([corePiece]);
let starter: HelperStarter | undefined;

/** Adds pieces to the helpers' program. Each piece must be listed after the pieces that it depends on. */
export function addHelperPieces(needed: readonly Piece[]): void {
  for (const piece of needed) {
    if (!pieces.has(piece)) starter = undefined;
    pieces.add(piece);
  }
}

export const helperStarter: typeof Node.helperStarter = () => {
  starter ??= starterOf([...pieces]);
  return starter;
};

function starterOf(pieces: readonly Piece[]): HelperStarter {
  let program: Promise<string> | undefined;
  return (data, listener) => {
    program ??= Promise.all(pieces.map(async (load) => load())).then((texts) => texts.join(""));
    return startWhenLoaded(program, data, listener);
  };
}

function startWhenLoaded(program: Promise<string>, data: unknown, listener: ThreadListener): Helper {
  let thread: Helper | undefined;
  let isOver = false;
  const start = (source: string): Promise<void> | undefined => {
    if (!isOver) thread = startThread(source, data, listener);
    return thread?.launch;
  };
  const fail = (thrown: unknown): void => {
    isOver = true;
    listener.onFailure(
      `their program could not be loaded (${thrown instanceof Error ? thrown.message : thrown}).`,
      true,
    );
  };
  const helper = {
    get hasExited(): boolean {
      return thread?.hasExited ?? isOver;
    },
    launch: program.then(start).catch(fail),
    isAlive: (): boolean => !helper.hasExited,
    end(): void {
      isOver = true;
      thread?.end();
    },
  };
  return helper;
}
