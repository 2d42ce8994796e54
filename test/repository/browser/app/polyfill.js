// What a bundler injects in the place of a global.

const { hypot } = Math;

export { hypot as "Math.hypot" };
