"use strict";
const search = document.getElementById("search");
const states = [...document.querySelectorAll(".state")];
let searchTexts;

// A number finds that state. Any other word must be in the state's items or conflicts.
function filterStates() {
  searchTexts ??= states.map((state) =>
    [...state.querySelectorAll("pre, .bad")].map((part) => part.textContent).join(" ").toLowerCase());
  const query = search.value.trim().toLowerCase();
  const words = query.split(/\s+/);
  let count = 0;
  states.forEach((state, number) => {
    const matches = /^\d+$/.test(query) ? number === Number(query)
                                        : words.every((word) => searchTexts[number].includes(word));
    state.hidden = !matches;
    count += matches;
  });
  document.getElementById("matches").textContent =
    query ? `${count} of ${states.length} states match the search.` : "";
}

// A card gets its true height only once it is in view, which moves what is below it.
async function scrollSteadily(target) {
  for (let frame = 0; target && frame < 4; ++frame) {
    target.scrollIntoView();
    await new Promise(requestAnimationFrame);
  }
}

for (const event of ["load", "hashchange"])
  addEventListener(event, () => scrollSteadily(document.querySelector(":target")));

search.addEventListener("input", () => {
  filterStates();
  scrollSteadily(document.getElementById("automaton"));
});

// A link may lead to a state that the search hides.
document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#state-"]');
  if (link && document.querySelector(link.getAttribute("href")).hidden) {
    search.value = "";
    filterStates();
  }
});

// A long list of transitions is stored as pairs of numbers: a symbol and a state.
document.addEventListener("toggle", ({target}) => {
  if (!target.dataset.moves)
    return;
  const symbols = document.getElementById("symbols").content.textContent.split("\n");
  const list = Object.assign(document.createElement("p"), {className: "moves"});
  for (const [, symbol, state] of target.dataset.moves.matchAll(/(\d+) (\d+) /g)) {
    const move = list.appendChild(document.createElement("span"));
    move.append(`${symbols[symbol]} → `,
                Object.assign(document.createElement("a"), {href: `#state-${state}`, text: state}));
  }
  delete target.dataset.moves;
  target.append(list);
}, true);

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  for (const part of document.querySelectorAll(".conflict details, .construction"))
    part.open = true;
});
