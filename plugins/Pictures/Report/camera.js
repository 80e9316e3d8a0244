// A parallel projection that turns about the point in the middle of the canvas, and the gestures that move it.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = a => a.map(x => x / Math.hypot(...a));
const minus = (a, b) => a.map((x, k) => x - b[k]);

class Camera {
    constructor(canvas) {
        // The axes point to the right, up and towards the eye. At a zoom of 1, the canvas is 2 tall.
        Object.assign(this, { canvas, axes: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], center: [0, 0, 0], zoom: 1 });
    }

    get perPixel() {
        return 2 / (this.zoom * (this.canvas.clientHeight || 1));
    }

    lookFrom(eye) {
        const right = unit(cross(Math.abs(eye[2]) > 1 - 1e-9 ? [0, 1, 0] : [0, 0, 1], eye));
        this.axes = [right, cross(eye, right), eye];
    }

    // Shows all that is within that reach of a point, to the side and upwards, with room for the legend.
    frame(center, [wide, tall]) {
        const aspect = this.canvas.clientHeight / this.canvas.clientWidth || 1;
        this.center = center;
        this.zoom = 0.88 / (Math.max(tall, 1.2 * wide * aspect) || 1);
    }

    // Pixels from the top left, and the height towards the eye in the same unit.
    see(position) {
        const [x, y, z] = this.axes.map(axis => dot(axis, minus(position, this.center)) / this.perPixel);
        return [this.canvas.clientWidth / 2 + x, this.canvas.clientHeight / 2 - y, z];
    }

    move(...pixels) {
        this.center = this.center.map((x, k) => x + dot(pixels, this.axes.map(axis => axis[k])) * this.perPixel);
    }

    turn(a, b, angle) {
        const [u, v] = [this.axes[a], this.axes[b]], cos = Math.cos(angle), sin = Math.sin(angle);
        this.axes[a] = unit(u.map((x, k) => cos * x + sin * v[k]));
        this.axes[b] = unit(v.map((x, k) => cos * x - sin * u[k]));
    }

    // Dragging turns a mesh, but moves a flat one. A press that goes nowhere is a click.
    follow({ isFlat, onMove, onClick }) {
        const canvas = this.canvas;
        const placeOf = ({ clientX, clientY }, box = canvas.getBoundingClientRect()) => [clientX - box.left, clientY - box.top];
        let last = null, isDragging = false;
        canvas.oncontextmenu = event => event.preventDefault();
        canvas.onpointerdown = event => [last, isDragging] = [event, false];
        addEventListener("pointercancel", () => last = null);
        addEventListener("pointerup", event => {
            if (last && !isDragging && event.button === 0)
                onClick(...placeOf(event));
            last = null;
        });
        addEventListener("pointermove", event => {
            const dx = event.clientX - last?.clientX, dy = event.clientY - last?.clientY;
            if (!last || !(isDragging ||= Math.hypot(dx, dy) > 3))
                return;
            last = event;
            if ((event.shiftKey || event.buttons > 1) !== isFlat()) {
                this.move(-dx, dy, 0);
            } else {
                this.turn(0, 2, dx / 150);
                this.turn(1, 2, -dy / 150);
            }
            onMove();
        });

        // The point under the pointer stays where it is.
        canvas.addEventListener("wheel", event => {
            event.preventDefault();
            const [x, y] = placeOf(event), right = x - canvas.clientWidth / 2, up = canvas.clientHeight / 2 - y;
            this.move(right, up, 0);
            this.zoom = Math.min(Math.max(this.zoom * Math.exp(-event.deltaY / (event.deltaMode ? 15 : 500)), 0.1), 1e11);
            this.move(-right, -up, 0);
            onMove();
        }, { passive: false });
    }
}
