// The report's 3-D view: holds what is shown, and follows the controls.

const gl = ui.canvas.getContext("webgl2", { alpha: false, preserveDrawingBuffer: true });
const renderer = gl && new Renderer(gl), camera = new Camera(ui.canvas);

// The first layer is the skin. The others are there while a spot has been jumped to.
let view = null, scale = null, layers = [], spot = null, picked = null, frame = 0;

// The colour and the range stay from step to step, so that steps compare, even past a step that lacks that colour.
let wantedTitle = null, isStarted = false;

const coloring = () => view.colorings[ui.color.value];
const isGhost = () => spot !== null && !view.flat && layers[1].triangles + layers[2].triangles > 0;

async function showStep() {
    const step = ui.step.value, source = document.getElementById("view" + step), previous = view;
    for (const details of document.querySelectorAll(".details"))
        details.hidden = details.dataset.mesh !== step;
    for (const row of document.querySelectorAll("tr[data-mesh]"))
        row.classList.toggle("current", row.dataset.mesh === step);
    const loaded = gl && source && await unpack(source.textContent);
    if (step !== ui.step.value)
        return;
    [view, spot, picked] = [loaded, null, null];
    ui.stage.classList.toggle("empty", !view);
    if (!view) {
        ui.status.textContent = gl ? "This step's view was left out, to keep the page small." : "The 3-D view needs WebGL 2.";
        return;
    }

    if (!previous || dot(previous.start.eye, view.start.eye) < 0.999)
        resetCamera();
    else
        keepPlace(previous);
    if (!isStarted)
        startControls();
    fill(ui.color, view.colorings, wantedTitle);
    fill(ui.measure, view.worst, ui.measure.selectedOptions[0]?.label ?? wantedTitle);
    const share = previous ? ui.position.value / previous.slices : 0.5;
    ui.position.max = view.slices - 1;
    ui.position.value = Math.round(share * view.slices);
    showSpots(view, jump);
    rebuild();
}

function fill(select, entries, chosen) {
    const index = Math.max(entries.findIndex(({ title }) => title === chosen), 0);
    select.replaceChildren(...entries.map(({ title }, at) => new Option(title, at, false, at === index)));
}

function startControls() {
    const { range, log, edges, axis, eye } = view.start;
    isStarted = true;
    wantedTitle = (view.colorings.find(({ chosen }) => chosen) ?? view.colorings[0]).title;
    [ui.low.value, ui.high.value] = range.length > 0 ? range : ["", ""];
    [ui.log.checked, ui.edges.checked, ui.axis.value, ui.flip.checked] = [log, edges, axis, eye[axis] < 0];
}

function resetCamera() {
    camera.lookFrom(view.start.eye);
    camera.frame(view.start.center, view.start.reach);
    camera.move(Math.min(60, 0.05 * ui.canvas.clientWidth), -8, 0);
}

// Each view has its own middle and unit. A place that was zoomed in on stays in sight while the mesh changes only a little.
function keepPlace(previous) {
    const moved = view.min.map((least, k) => (previous.min[k] + previous.max[k] - least - view.max[k]) / 2 / view.unit);
    const ratio = previous.unit / view.unit;
    if (Math.hypot(...moved) > 0.5 || Math.abs(Math.log2(ratio)) > 0.5)
        return resetCamera();
    camera.center = camera.center.map((x, k) => moved[k] + x * ratio);
    camera.zoom /= ratio;
}

// An end that is left empty is the least or greatest value. A range that makes no sense is marked, and not used.
function readScale() {
    const own = coloring().scale, isWanted = coloring().title === wantedTitle, inputs = [ui.low, ui.high];
    inputs.forEach(input => Object.assign(input, { disabled: !own, placeholder: "" }).setCustomValidity(""));
    ui.log.disabled = !own;
    if (!own)
        return [new Categories(coloring(), view.categories), ""];

    const typed = inputs.map(({ value }) => isWanted && value.trim() ? Number(value.replace("−", "-")) : null);
    const isLog = ui.log.checked && (own.leastPositive > 0 || typed.every(end => end > 0));
    const usual = [isLog && own.leastPositive > 0 ? own.leastPositive : own.low, own.high];
    const [low, high] = typed.map((end, k) => end ?? usual[k]);
    const fault = !isFinite(low) || !isFinite(high) ? "The range takes numbers such as 0.5 or 1e-3."
        : typed.some(end => end !== null) && low >= high ? "The range must go from a lower to a higher value."
        : isLog && low <= 0 ? "A logarithmic range must start above zero." : "";
    const plain = new Scale(coloring(), ...usual, isLog && usual[0] > 0);
    inputs.forEach((input, k) => Object.assign(input, { placeholder: plain.text(usual[k]) }).setCustomValidity(fault));
    return [fault ? plain : new Scale(coloring(), low, high, isLog),
        fault || (ui.log.checked && !isLog ? "No value is positive, so the scale is linear." : "")];
}

function rebuild() {
    if (!view)
        return;
    const cut = { axis: +ui.axis.value, position: +ui.position.value, flip: ui.flip.checked };
    let remark;
    [scale, remark] = readScale();
    layers = [skinLayer(view, cut, camera.center).paint(coloring(), scale)];
    rebuildSpot();
    ui.position.disabled = cut.axis < 0 || view.slices === 2;
    ui.flip.disabled = cut.axis < 0;
    ui.reset.textContent = spot ? "Show the whole mesh" : "Reset view";
    const share = 2 * cut.position / view.slices - 1, middle = view.middle[cut.axis];
    const at = middle + Math.abs(share) * ((share < 0 ? view.min : view.max)[cut.axis] - middle);
    ui.status.textContent = [
        remark,
        cut.axis >= 0 && `Cut at ${"xyz"[cut.axis]} = ${+at.toPrecision(7)}.`,
        isGhost() && "Only the cells around this place are solid.",
        view.merged && !isGhost() && "The finest cells are merged in this view; the figures are exact.",
        view.flat ? "Drag to move, scroll to zoom, Shift-drag to turn." : "Drag to turn, scroll to zoom, Shift-drag to move.",
    ].filter(Boolean).join(" ");
    showLegend(coloring(), scale, layers);
    showCard(view, picked, coloring());
    draw();
}

function rebuildSpot() {
    layers = [layers[0], ...spot ? spotLayers(view, spot, camera.axes[2]).map(layer => layer.paint(coloring(), scale)) : []];
}

function draw() {
    cancelAnimationFrame(frame);
    if (!view)
        return;

    // Vertices are single precision, so far from their origin they will not do for a strong zoom.
    if (camera.zoom * Math.hypot(...minus(camera.center, layers[0].origin)) > 1e4)
        return rebuild();
    rebuildSpot();
    const lit = !view.flat || Math.abs(dot(camera.axes[2], view.normal)) < 0.9999;
    renderer.draw(camera, layers, scale,
        { edges: ui.edges.checked, lit, ghost: isGhost(), thickLines: colorsLines(view, coloring()) });
    showMarks(view, camera, picked);
}

function drawSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
}

// The view then turns about the depth of what was picked.
function pick(x, y) {
    picked = null;
    for (const layer of view ? layers.slice(isGhost() ? 1 : 0).reverse() : []) {
        if (!(picked = layer.pick(camera, x, y)))
            continue;
        picked.outline = layer.itemsOf(picked.cell);
        camera.move(0, 0, spot ? 0 : picked.height);
        break;
    }
    if (view)
        showCard(view, picked, coloring());
    draw();
}

function jump(chosen, button) {
    leaveSpot();
    spot = chosen;
    button.classList.add("current");
    ui.axis.value = -1;
    if (!view.flat && spot.eye.some(Boolean))
        camera.lookFrom(spot.eye);
    camera.frame(spot.center, [1.3 * spot.radius, 1.3 * spot.radius]);
    const own = spotLayers(view, spot, camera.axes[2])[1];
    picked = { cell: spot.cell, point: spot.point, center: spot.center, outline: own.itemsOf(spot.cell) };
    rebuild();
}

function leaveSpot() {
    spot = null;
    ui.panel.querySelector(".current")?.classList.remove("current");
}

function showWhole() {
    leaveSpot();
    if (view)
        resetCamera();
    rebuild();
}

function changeCut() {
    leaveSpot();
    picked = null;
    rebuild();
}

camera.follow({ isFlat: () => !!view?.flat, onMove: drawSoon, onClick: pick });
ui.step.onchange = showStep;
ui.edges.onchange = draw;
ui.reset.onclick = showWhole;
ui.position.oninput = ui.flip.onchange = changeCut;
ui.measure.onchange = () => view && showSpots(view, jump);
ui.low.onchange = ui.high.onchange = ui.log.onchange = () => {
    wantedTitle = view ? coloring().title : wantedTitle;
    rebuild();
};

// A new cut opens towards the eye.
ui.axis.onchange = () => {
    ui.flip.checked = camera.axes[2][ui.axis.value] < 0;
    changeCut();
};

// Other values need another range, and a measure of quality brings its own worst cells.
ui.color.onchange = () => {
    if (!view)
        return;
    [wantedTitle, ui.low.value, ui.high.value, ui.log.checked] = [coloring().title, "", "", false];
    if (view.worst.some(({ title }) => title === wantedTitle)) {
        fill(ui.measure, view.worst, wantedTitle);
        showSpots(view, jump);
    }
    rebuild();
};
addEventListener("resize", drawSoon);
addEventListener("keydown", ({ key }) => key === "Escape" && spot && showWhole());
for (const row of document.querySelectorAll("tr[data-mesh]")) {
    row.onclick = () => {
        ui.step.value = row.dataset.mesh;
        showStep();
    };
}
const ready = showStep();
