// The report's 3-D view: unpacks what ViewData.cs wrote, picks what the cut leaves visible, and follows the controls.
// Names from the mesh only ever reach the page as textContent.

const ui = Object.fromEntries([...document.querySelectorAll("#viewer [id]")].map(element => [element.id, element]));
const gl = ui.canvas.getContext("webgl2", { preserveDrawingBuffer: true });
const renderer = gl && new Renderer(gl);
const camera = { axes: [], pan: [0, 0], zoom: 1 };
const none = 255, mostNames = 20;
let view = null, frame = 0;

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = a => a.map(x => x / Math.hypot(...a));

async function inflate(base64) {
    const text = atob(base64), packed = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++)
        packed[i] = text.charCodeAt(i);
    const stream = text && new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
    return text ? new Uint8Array(await new Response(stream).arrayBuffer()) : packed;
}

function sumDifferences(planes) {
    const count = planes.length / 4, values = new Int32Array(count);
    for (let i = 0; i < count; i++) {
        const folded = planes[i] | planes[count + i] << 8 | planes[2 * count + i] << 16 | planes[3 * count + i] << 24;
        values[i] = (i < 3 ? 0 : values[i - 3]) + (folded >>> 1 ^ -(folded & 1));
    }
    return values;
}

async function unpack(json) {
    const data = JSON.parse(json);
    for (const key of ["points", "corners", "edges", "zones"])
        data[key] = await inflate(data[key]);
    for (const coloring of data.colorings)
        coloring.levels = await inflate(coloring.levels);
    data.points = new Float32Array(sumDifferences(data.points)).map(x => x / (1 << 23));
    data.corners = sumDifferences(data.corners);
    return data;
}

async function showStep() {
    const step = ui.step.value, source = document.getElementById("view" + step), previous = view;
    for (const details of document.querySelectorAll(".details"))
        details.hidden = details.dataset.mesh !== step;
    for (const row of document.querySelectorAll("tr[data-mesh]"))
        row.classList.toggle("current", row.dataset.mesh === step);
    const loaded = gl && source && await unpack(source.textContent);
    if (step !== ui.step.value)
        return;
    view = loaded;
    ui.stage.classList.toggle("empty", !view);
    if (!view) {
        ui.status.textContent = gl ? "This step's view was left out, to keep the page small." : "The 3-D view needs WebGL 2.";
        return;
    }

    const chosen = ui.color.selectedOptions[0]?.text, share = previous ? ui.position.value / previous.slices : 0.5;
    ui.color.replaceChildren(...view.colorings.map(({ title }, index) => new Option(title, index, false, title === chosen)));
    ui.position.max = view.slices - 1;
    ui.position.value = Math.round(share * view.slices);
    if (!previous || dot(previous.eye, view.eye) < 0.999)
        resetCamera();
    rebuild();
}

// An item shows when the cut keeps exactly one of the cells on its two sides, and it takes that one's colour.
function rebuild() {
    if (!view)
        return;
    const { points, corners, edges, zones } = view, { levels, onPoints, onLines, colors } = view.colorings[ui.color.value];
    const items = zones.length / 6, axis = +ui.axis.value, position = +ui.position.value, flip = ui.flip.checked;
    const first = 2 * items * Math.max(axis, 0), kept = zone => zone !== none && (axis < 0 || zone < position !== flip);
    const vertices = new Float32Array(4 * corners.length), used = new Uint8Array(256);
    let filled = 0, triangles = 0, lines = 0;
    for (let item = 0, corner = 0; item < items; item++) {
        const isLine = item >= edges.length, end = corner + (isLine ? 2 : 3), front = kept(zones[first + item]);
        if (front !== kept(zones[first + items + item])) {
            for (; corner < end; corner++) {
                const point = corners[corner];
                const level = isLine && !onLines ? none : levels[onPoints ? point : front ? item : items + item];
                for (let k = 0; k < 3; k++)
                    vertices[filled++] = points[3 * point + k];
                vertices[filled++] = level + (isLine ? 0 : 256 * edges[item]);
                used[level] |= isLine ? 1 : 2;
            }
            isLine ? lines++ : triangles++;
        }
        corner = end;
    }
    renderer.load(vertices.subarray(0, filled), triangles, lines, colors);
    ui.position.disabled = axis < 0 || view.slices === 2;
    ui.flip.disabled = axis < 0;
    const at = view.min[axis] + (view.max[axis] - view.min[axis]) * position / view.slices;
    ui.status.textContent = [
        axis >= 0 && `Cut at ${"xyz"[axis]} = ${+at.toPrecision(7)}.`,
        view.allTriangles > edges.length && "The finest cells are merged in this view; the figures are exact.",
        view.flat ? "Drag to move, scroll to zoom, Shift-drag to turn." : "Drag to turn, scroll to zoom, Shift-drag to move.",
    ].filter(Boolean).join(" ");
    showLegend(view.colorings[ui.color.value], used);
    draw();
}

function add(parent, tag, text = "", style = "") {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    element.style.cssText = style;
    return element;
}

function showLegend({ title, colors, names, ticks }, used) {
    const shown = [...names.keys()].filter(level => used[level]);
    ui.legend.replaceChildren();
    if (shown.length + ticks.length > 0)
        add(ui.legend, "b", title);
    for (const level of shown.slice(0, mostNames)) {
        const row = add(ui.legend, "div");
        add(row, "i", "", `background:${colors[level]}`).className = used[level] === 1 ? "line" : "";
        row.append(names[level]);
    }
    if (shown.length > mostNames)
        add(ui.legend, "div", `and ${shown.length - mostNames} more`);
    if (ticks.length > 0) {
        const scale = add(ui.legend, "figure", "", `border-image:linear-gradient(to top,${colors.slice(0, none)}) 1`);
        for (const [place, text] of ticks.map(tick => tick.split(" ")))
            add(scale, "span", text, `top:${100 * (1 - place)}%`);
    }
}

function draw() {
    cancelAnimationFrame(frame);
    if (!view)
        return;
    const lit = !view.flat || dot(camera.axes[2], view.eye) < 0.9999;
    renderer.draw(camera, { edges: ui.edges.checked, lit, thickLines: view.colorings[ui.color.value].onLines });
    ui.axes.innerHTML = [..."xyz"].map((name, k) => {
        const x = camera.axes[0][k], y = -camera.axes[1][k];
        return Math.hypot(x, y) < 0.1 ? ""
            : `<path d="M0 0L${30 * x} ${30 * y}"/><text x="${42 * x}" y="${42 * y}">${name}</text>`;
    }).join("");
}

function drawSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
}

function resetCamera() {
    const right = unit(cross(Math.abs(view.eye[2]) > 1 - 1e-9 ? [0, 1, 0] : [0, 0, 1], view.eye));
    camera.axes = [right, cross(view.eye, right), view.eye];
    const extent = view.max.map((most, k) => most - view.min[k]), diagonal = Math.hypot(...extent) || 1;
    const [wide, tall] = camera.axes.map(axis => dot(axis.map(Math.abs), extent) / diagonal);
    camera.zoom = 0.85 / (Math.max(tall, 1.2 * wide * ui.canvas.clientHeight / ui.canvas.clientWidth) || 1);
    camera.pan = [-Math.min(60, 0.05 * ui.canvas.clientWidth) * perPixel(), 8 * perPixel()];
}

function turn(a, b, angle) {
    const [u, v] = [camera.axes[a], camera.axes[b]], cos = Math.cos(angle), sin = Math.sin(angle);
    camera.axes[a] = unit(u.map((x, k) => cos * x + sin * v[k]));
    camera.axes[b] = unit(v.map((x, k) => cos * x - sin * u[k]));
}

const perPixel = () => 2 / (camera.zoom * ui.canvas.clientHeight);
let pointer = null;
ui.canvas.onpointerdown = event => pointer = event;
ui.canvas.oncontextmenu = event => event.preventDefault();
addEventListener("pointerup", () => pointer = null);
addEventListener("pointermove", event => {
    if (!pointer || !view)
        return;
    const dx = event.clientX - pointer.clientX, dy = event.clientY - pointer.clientY;
    pointer = event;
    if ((event.shiftKey || event.buttons > 1) !== view.flat) {
        camera.pan = [camera.pan[0] + dx * perPixel(), camera.pan[1] - dy * perPixel()];
    } else {
        turn(0, 2, dx / 150);
        turn(1, 2, -dy / 150);
    }
    drawSoon();
});

// The point under the pointer stays where it is.
ui.canvas.addEventListener("wheel", event => {
    event.preventDefault();
    const before = perPixel(), offset = [event.offsetX - ui.canvas.clientWidth / 2, ui.canvas.clientHeight / 2 - event.offsetY];
    camera.zoom = Math.min(Math.max(camera.zoom * Math.exp(-event.deltaY / (event.deltaMode ? 15 : 500)), 0.1), 1e5);
    camera.pan = camera.pan.map((x, k) => x + offset[k] * (perPixel() - before));
    drawSoon();
}, { passive: false });

// A new cut opens towards the eye.
ui.axis.onchange = () => {
    ui.flip.checked = camera.axes[2]?.[ui.axis.value] < 0;
    rebuild();
};
ui.step.onchange = showStep;
ui.color.onchange = ui.position.oninput = ui.flip.onchange = rebuild;
ui.edges.onchange = draw;
ui.reset.onclick = () => {
    if (view)
        resetCamera();
    draw();
};
addEventListener("resize", drawSoon);
for (const row of document.querySelectorAll("tr[data-mesh]")) {
    row.onclick = () => {
        ui.step.value = row.dataset.mesh;
        showStep();
    };
}
const ready = showStep();
