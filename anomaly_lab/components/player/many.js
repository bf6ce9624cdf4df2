// Where this run falls among many. It takes the close-ups' place once the run is over.

const showsMany = (scene) => Boolean(scene.over && scene.run.many && scene.pinned === undefined);

function drawMany(pen, { run }, area) {
  const { many, lanes } = run;
  const [left, right] = [area.left + 14, area.right - 14];
  pen.card(area, 10, pen.ink, { opacity: 0.04 });
  pen.text(`This run among ${whole(many.runs)} others`, left, area.top + 18, { size: 16, bold: true });
  const outcomes = [
    [many.wins, `${lanes[0].label} costs less`, lanes[0].colour],
    [many.ties, "a tie", pen.ink, 0.18],
    [many.losses, `${lanes[1].label} costs less`, lanes[1].colour],
  ];
  outcomes.forEach(([share, words, colour, opacity], i) => {
    const y = area.top + 44 + 20 * i;
    pen.box(left, y - 6, 12, 12, colour, opacity);
    pen.text(share % 1 ? percent(share) : `${100 * share}%`, left + 54, y, { size: 14, bold: true, align: "right" });
    pen.text(words, left + 61, y, { size: 14, most: right - left - 61 });
  });

  const [top, bottom] = [area.top + 146, area.bottom - 48];
  const edges = [many.first * many.width, (many.first + many.shares.length) * many.width];
  const [from, to] = [Math.min(edges[0], many.saving, 0), Math.max(edges[1], many.saving, 0)];
  const x = scale(from, to, left + 4, right - 4);
  const tall = scale(0, Math.max(...many.shares) || 1, 0, bottom - top);
  many.shares.forEach((share, i) => {
    const [begin, end] = [0, 1].map((side) => x((many.first + i + side) * many.width));
    const colour = lanes[many.first + i < 0 ? 1 : 0].colour;
    pen.box(begin + 0.5, bottom - tall(share), Math.max(1, end - begin - 1), tall(share), colour, 0.85);
  });
  pen.box(left, bottom, right - left, 1, pen.ink, 0.4);
  for (const tick of ticks(from, to, (right - left) / 50)) {
    pen.text(brief(tick).replace("-", "−"), clamp(x(tick), left + 12, right - 12), bottom + 13, { ...CAPTION, align: "center" });
  }
  const title = `${lanes[0].label}'s saving, without the ties`;
  pen.text(title, (left + right) / 2, bottom + 32, { ...CAPTION, align: "center", most: right - left });

  const marks = [
    ["this time it", many.saving, top - 38, { size: 15, bold: true }, { width: 2.5 }],
    ["on average it", many.mean, top - 15, { size: 13 }, { width: 1.2, dash: [3, 3] }],
  ];
  for (const [, value, y, , line] of marks) pen.lines([[[x(value), y + 8], [x(value), bottom]]], pen.ink, line);
  for (const [name, value, y, look] of marks) {
    const words = `${name} ${value < 0 ? "loses" : "saves"} ${run.money(Math.abs(value))}`;
    const half = pen.measure(words, look) / 2 + 4;
    const middle = clamp(x(value), left + half - 8, right - half + 8);
    // Each on a plate of its own, since this run's line may pass behind the average's words.
    const plate = { left: middle - half, right: middle + half, top: y - 9, bottom: y + 9 };
    pen.card(plate, 5, look.bold ? pen.ink : pen.paper);
    pen.text(words, middle, y, { ...look, align: "center", fill: look.bold ? pen.paper : pen.ink });
  }
}
