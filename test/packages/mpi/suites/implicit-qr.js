// Eigenvectors by implicit QR, on ranks.

import { checksLike } from "../../../support/implicit-qr.js";

export const checks = (world, { grid }) => checksLike((n) => world.generate(n, n, () => 0, { grid, tileSize: 16 }), {});
