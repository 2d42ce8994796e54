const exercise = require("./exercise.cjs");

const libraries = [{ ...require("ashlar"), ...require("ashlar/sparse") }, require("ashlar/async")];
Promise.all(libraries.map(exercise)).then((reports) => console.log(JSON.stringify(reports)));
