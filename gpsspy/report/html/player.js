"use strict";

// Deck text reaches the page through textContent only.

const PARKED = 3; // The most transactions drawn beside one block.
const number = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 3 });
const calm = matchMedia("(prefers-reduced-motion: reduce)");

/** One block of the diagram, with the counts that the report gave it. */
class Block {
  constructor(element) {
    const { x, y, name, current, total } = element.dataset;
    Object.assign(this, { element, name, x: +x, y: +y, reported: [+current, +total] });
    this.shown = this.reported;
  }

  /** Where the nth transaction in the block is drawn. */
  berth(n) {
    return { x: this.x - 69 - 16 * n, y: this.y + 9 };
  }

  show(counts) {
    const [current, total] = counts;
    if (current === this.shown[0] && total === this.shown[1]) return;
    this.shown = counts;
    const text = number(current);
    const width = 11 + 6.5 * text.length;
    const badge = this.element.querySelector(".badge rect");
    badge.setAttribute("x", -width / 2);
    badge.setAttribute("width", width);
    this.element.querySelector(".current").textContent = text;
    this.element.querySelector(".total").textContent = number(total);
    this.element.classList.toggle("empty", current === 0);
  }
}

/** The model after the first `position` moves of a film. */
class Replay {
  constructor(film) {
    this.film = film;
    this.rewind();
  }

  rewind() {
    this.position = 0;
    this.move = null;
    this.counts = [null, ...this.film.counts];
    this.places = new Map(); // From transaction to block, in order of arrival.
  }

  get clock() {
    return this.move ? this.move.clock : this.film.clock;
  }

  seek(position) {
    if (position < this.position) this.rewind();
    while (this.position < position) {
      const [clock, xact, block, previous, phrase, until, ...counts] =
        this.film.frames[this.position++];
      const [state, reason] = this.film.phrases[phrase];
      this.move = { clock, xact, block, previous, state, reason, until };
      for (let i = 0; i < counts.length; i += 3) {
        this.counts[counts[i]] = [counts[i + 1], counts[i + 2]];
      }
      if (state === "refused") continue;
      this.places.delete(xact);
      if (state !== "destroyed") this.places.set(xact, block);
    }
  }
}

/** The controls and the moving parts of one report's diagram. */
class Player {
  constructor(scene, film) {
    const find = (selector) => scene.querySelector(selector);
    const all = (selector) => [...scene.querySelectorAll(selector)];
    this.scene = scene;
    this.replay = new Replay(film);
    this.length = film.frames.length;
    this.blocks = new Map(all(".block").map((e) => [+e.dataset.block, new Block(e)]));
    this.arrows = new Map(all(".arrow").map((e) => [e.dataset.path, e]));
    this.cursors = all(".cursor");
    this.tokens = find(".tokens");
    this.pattern = find("defs .token");
    this.button = find(".play");
    this.slider = find(".time input");
    this.speed = find(".speed");
    this.clock = find(".clock");
    this.status = find(".status");
    this.resting = { clock: this.clock.textContent, status: this.status.textContent };
    this.playing = false;
    this.flight = null;
    this.request = 0;

    this.button.onclick = () => this.toggle();
    find(".step").onclick = () => this.step(1);
    find(".back").onclick = () => this.step(-1);
    find(".final").onclick = () => this.rest();
    this.slider.oninput = () => {
      this.pause();
      this.go(+this.slider.value);
    };
    find(".player").hidden = false;
  }

  toggle() {
    if (this.playing) return this.pause();
    if (this.replay.position === this.length) this.replay.rewind();
    this.setPlaying(true);
    this.go(this.replay.position + 1, true);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    // A screen reader could not keep up with the film.
    this.status.setAttribute("aria-live", playing ? "off" : "polite");
  }

  pause() {
    this.setPlaying(false);
    cancelAnimationFrame(this.request);
    this.flight?.(1);
  }

  step(by) {
    this.pause();
    this.go(this.replay.position + by, by > 0 && this.replay.position < this.length);
  }

  /** Puts the report's counts back. */
  rest() {
    this.pause();
    this.replay.rewind();
    this.clear();
    for (const block of this.blocks.values()) block.show(block.reported);
    this.scene.classList.remove("animating");
    this.slider.value = 0;
    this.slider.removeAttribute("aria-valuetext");
    this.clock.textContent = this.resting.clock;
    this.status.textContent = this.resting.status;
  }

  clear() {
    this.flight = null;
    this.tokens.replaceChildren();
    for (const block of this.blocks.values()) block.element.classList.remove("active", "refusing");
  }

  go(position, fly = false) {
    this.replay.seek(Math.max(0, Math.min(position, this.length)));
    this.draw();
    if (!fly) return this.flight?.(1);
    const began = performance.now();
    const tick = () => {
      const moves = ((performance.now() - began) / 1000) * this.speed.value;
      this.flight?.(calm.matches ? 1 : Math.min(1, moves * 1.25));
      if (moves < 1) this.request = requestAnimationFrame(tick);
      else if (this.replay.position === this.length) this.pause();
      else if (this.playing) {
        // A tab that was hidden carries on from where it was.
        const most = Math.ceil(this.speed.value / 10);
        this.go(this.replay.position + Math.min(Math.round(moves), most), true);
      }
    };
    this.flight?.(calm.matches ? 1 : 0);
    this.request = requestAnimationFrame(tick);
  }

  draw() {
    const { counts, places, move, clock, position } = this.replay;
    this.clear();
    this.scene.classList.add("animating");
    const held = new Map();
    for (const [xact, at] of places) {
      if (!held.has(at)) held.set(at, []);
      held.get(at).push(xact);
    }
    const entering = move && move.state !== "refused";
    for (const [at, block] of this.blocks) {
      block.show(counts[at]);
      const known = held.get(at) ?? [];
      const present = counts[at][0];
      // Those that were here before the film began have no number yet.
      const unknown = Math.max(0, present - known.length);
      for (let i = Math.min(present, PARKED) - 1; i >= 0; i--) {
        const xact = known[i - unknown] ?? "";
        if (!entering || xact !== move.xact) this.token(xact)(block.berth(i));
      }
    }
    const target = move && this.blocks.get(move.block);
    if (target) target.element.classList.add(entering ? "active" : "refusing");
    if (target && entering) this.flight = this.fly(move, target);
    for (const cursor of this.cursors) {
      const x = Math.min(1, clock / cursor.dataset.end) * cursor.dataset.width;
      cursor.setAttribute("transform", `translate(${x})`);
    }
    this.slider.value = position;
    this.slider.setAttribute("aria-valuetext", `clock ${number(clock)}, move ${position}`);
    this.clock.textContent = number(clock);
    this.status.textContent = `Move ${number(position)} of ${number(this.length)}. ${this.tell(move)}`;
  }

  /** Draws a transaction, and gives the function that places it. */
  token(xact, moving = false) {
    const token = this.pattern.cloneNode(true);
    token.classList.toggle("moving", moving);
    token.querySelector("text").textContent = xact > 999 ? `’${String(xact).slice(-2)}` : xact;
    this.tokens.append(token);
    return ({ x, y }) => token.setAttribute("transform", `translate(${x} ${y})`);
  }

  /** Gives the function that places the moving transaction, from 0 at the start to 1. */
  fly(move, target) {
    const place = this.token(move.xact, true);
    const arrow = this.arrows.get(`${move.previous}-${move.block}`);
    const length = arrow?.getTotalLength() ?? 0;
    const from = this.blocks.get(move.previous) ?? target;
    const present = this.replay.counts[move.block][0];
    const berth = target.berth(Math.max(0, Math.min(present, PARKED) - 1));
    const between = (a, b, t) => ({ x: a.x + (b.x - a.x) * t, y: a.y + (b.y - a.y) * t });
    // It steps out of its berth, follows the arrow, and steps aside so that the block can be read.
    return (share) => {
      const along = (share - 0.2) / 0.6;
      if (share < 0.2) place(between(from === target ? from : from.berth(0), from, share / 0.2));
      else if (share > 0.8) place(between(target, berth, (share - 0.8) / 0.2));
      else place(arrow?.getPointAtLength(along * length) ?? between(from, target, along));
    };
  }

  tell(move) {
    if (!move) return "Nothing has moved yet.";
    const who = `Transaction ${move.xact}`;
    const where = this.blocks.get(move.block)?.name ?? `block ${move.block}`;
    if (move.state === "refused") return `${who} cannot enter ${where}: ${move.reason}.`;
    const outcome = {
      delayed: ` and stays until ${number(move.until)}`,
      waiting: " and waits",
      destroyed: " and leaves the model",
    };
    return `${who} enters ${where}${outcome[move.state] ?? ""}.`;
  }
}

const scenes = [...document.querySelectorAll(".scene")];
const players = new Map();
for (const scene of scenes) {
  const film = scene.querySelector(".film");
  if (film) players.set(scene, new Player(scene, JSON.parse(film.textContent)));
}
const restAll = () => players.forEach((player) => player.rest());

const chooser = document.querySelector("#chooser");
if (chooser) {
  chooser.onchange = () => {
    restAll();
    scenes.forEach((scene, index) => (scene.hidden = index !== chooser.selectedIndex));
  };
}

document.addEventListener("keydown", (event) => {
  const player = players.get(scenes.find((scene) => !scene.hidden));
  if (!player || event.ctrlKey || event.metaKey || event.altKey) return;
  // A focused control keeps the keys that it uses itself.
  const own = event.key === " " ? "button, select, summary" : "input, select, pre, .grids";
  if (event.key !== "Escape" && event.target.closest(own)) return;
  const action = {
    " ": () => player.toggle(),
    ArrowRight: () => player.step(1),
    ArrowLeft: () => player.step(-1),
    Escape: () => player.rest(),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});

addEventListener("beforeprint", restAll);
