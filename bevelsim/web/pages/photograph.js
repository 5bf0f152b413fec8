// Clicking a flank's corners and tracing its mark in a photograph, which never leaves the browser.

import { find } from "./common.js";

const CORNERS = ["the tip at the toe", "the tip at the heel", "the root at the heel", "the root at the toe"];
const LONGEST_SIDE = 2000;

// `locate` takes the corners and the mark, and gives the server's answer. This gives the centre, or null if cancelled.
export async function traceMark(file, flankName, locate) {
  const dialog = find("#photograph");
  const canvas = dialog.querySelector("canvas");
  const pen = canvas.getContext("2d");
  const error = dialog.querySelector(".error");
  const picture = await createImageBitmap(file);
  const shrink = LONGEST_SIDE / Math.max(picture.width, picture.height);
  canvas.width = picture.width * shrink;
  canvas.height = picture.height * shrink;
  const corners = [];
  let mark = [];
  let move = null; // what the pointer does while it is down

  const pixel = () => canvas.width / canvas.getBoundingClientRect().width;

  function outline(points, colour) {
    pen.beginPath();
    points.forEach((point) => pen.lineTo(...point));
    if (points.length > 3) pen.closePath();
    pen.strokeStyle = colour;
    pen.lineWidth = 2 * pixel();
    pen.stroke();
  }

  function draw() {
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    outline(mark, "#00e5ff");
    pen.font = `bold ${16 * pixel()}px sans-serif`;
    pen.fillStyle = "#ffe600";
    corners.forEach(([x, y], index) => {
      const arm = 9 * pixel();
      outline([[x - arm, y], [x + arm, y]], "#ffe600");
      outline([[x, y - arm], [x, y + arm]], "#ffe600");
      pen.fillText(index + 1, x + arm / 2, y - arm / 2);
    });
    find("#photograph-step").textContent =
      corners.length < 4
        ? `Corner ${corners.length + 1} of 4, on the ${flankName}: tap ${CORNERS[corners.length]}. The toe is the inner end.`
        : "Now draw round the mark. You can still drag a corner.";
    find("#photograph-use").disabled = mark.length < 3;
  }

  function place(event) {
    const box = canvas.getBoundingClientRect();
    return [(event.clientX - box.left) * pixel(), (event.clientY - box.top) * pixel()].map(Math.round);
  }

  canvas.onpointerdown = (event) => {
    const [x, y] = place(event);
    const near = corners.findIndex((corner) => Math.hypot(corner[0] - x, corner[1] - y) < 12 * pixel());
    const index = corners.length < 4 ? corners.length : near;
    move = index < 0 ? (point) => mark.push(point) : (point) => (corners[index] = point);
    error.textContent = "";
    canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove(event);
  };
  canvas.onpointermove = (event) => {
    if (!move) return;
    move(place(event));
    draw();
  };
  canvas.onpointerup = canvas.onpointercancel = () => (move = null);
  find("#photograph-undo").onclick = () => {
    if (mark.length) mark = [];
    else corners.pop();
    draw();
  };
  find("#photograph-close").onclick = () => dialog.close();

  error.textContent = "";
  dialog.showModal();
  draw();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(null);
    find("#photograph-use").onclick = async () => {
      const stride = Math.ceil(mark.length / 1000);
      const answer = await locate(corners, mark.filter((_, index) => index % stride === 0));
      error.textContent = answer.error ? `The ${answer.error}.` : "";
      if (answer.error) return;
      resolve(answer);
      dialog.close();
    };
  });
}
