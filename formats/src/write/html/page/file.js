// What every file begins with: the place of its map, and the data inside it.
const root = document.querySelector(".plan-map");
addEventListener("error", ({ message }) => root.before(make("p", { className: "broken", role: "alert" }, `The map has failed: ${message}`)), { once: true });
const data = JSON.parse(document.getElementById("data").textContent);
