// Draws layers of triangles and lines with WebGL 2, in the style of the PNG pictures. A vertex is five floats: its position
// from its layer's origin, its value if that is to be interpolated, and the bits of its triangle.

// The lowest three bits are the edges, and the fourth marks merged cells. The code of an even colour is above these.
const bits = { merged: 8, interpolated: 16, below: 32, above: 64, notPositive: 128, code: 256 };

class Renderer {
    static vertexShader = `#version 300 es
        layout(location = 0) in vec4 vertex;
        layout(location = 1) in float packedBits;
        uniform mat3 turn;
        uniform vec3 shift, scale;
        out vec3 seen, weights;
        out float value;
        flat out int bits;
        void main() {
            seen = turn * vertex.xyz;
            weights = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
            value = vertex.w;
            bits = int(packedBits);
            gl_Position = vec4((seen + shift) * scale, 1);
        }`;

    static fragmentShader = `#version 300 es
        precision highp float;
        precision highp int;
        uniform sampler2D palette;
        uniform bool isLine, isDeep, isLit, isGhost, isLog;
        uniform float edgeWidth, perLogarithm;
        in vec3 seen, weights;
        in float value;
        flat in int bits;
        out vec4 result;

        // A triangle has a colour off the ramp only if a corner has, so that rounding leaves no specks.
        int codeHere() {
            if ((bits & ${bits.interpolated}) == 0)
                return bits / ${bits.code};
            if (value <= 0.0 && (bits & ${bits.notPositive}) != 0)
                return ${code.notPositive};
            float place = isLog ? 0.5 + perLogarithm * log(max(value, 1e-37)) : value;
            return place < 0.0 && (bits & ${bits.below | bits.notPositive}) != 0 ? ${code.below}
                : place > 1.0 && (bits & ${bits.above}) != 0 ? ${code.above}
                : int(clamp(place, 0.0, 1.0) * ${code.lastOfRamp}.0 + 0.5);
        }

        void main() {
            int code = codeHere();
            vec3 color = texelFetch(palette, ivec2(code, 0), 0).rgb;
            if (isLine) {
                color = code == ${code.missing} ? vec3(0.12, 0.16, 0.2) : isDeep ? color * color * 0.92 : color;
                result = vec4(color, isGhost ? 0.15 : 1.0);
                return;
            }
            bool isDark = dot(color, vec3(0.299, 0.587, 0.114)) < 140.0 / 255.0;
            vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
            if (isLit)
                color *= 0.76 + 0.32 * dot(normal, vec3(-0.3, 0.5, 0.8));

            // Edges fade into an even tint where cells are too small to see, or have been merged.
            vec3 dx = dFdx(weights), dy = dFdy(weights), heights = inversesqrt(dx * dx + dy * dy);
            vec3 gaps = abs(weights) * heights + 1e9 * vec3(~bits & 1, ~bits & 2, ~bits & 4);
            float size = min(inversesqrt(abs(dx.x * dy.y - dx.y * dy.x)), 2.0 * min(heights.x, min(heights.y, heights.z)));
            float width = min(edgeWidth, 0.12 * size);
            float covered = clamp(0.5 + 0.5 * width - min(gaps.x, min(gaps.y, gaps.z)), 0.0, min(width, 1.0));
            float sharpness = (bits & ${bits.merged}) != 0 ? 0.0 : clamp((size - 1.5) / 2.0, 0.0, 1.0);
            vec3 edge = isDark ? mix(color, vec3(1), 0.55) : mix(color, vec3(10, 14, 20) / 255.0, 0.65);
            if (edgeWidth > 0.0)
                color = mix(mix(color, vec3(132, 138, 148) / 255.0, 0.3), mix(color, edge, covered), sharpness);
            result = isGhost ? vec4(0.35, 0.42, 0.5, 0.05 + 0.08 * covered * sharpness) : vec4(color, 1);
        }`;

    constructor(gl) {
        this.gl = gl;
        this.program = gl.createProgram();
        for (const [kind, source] of [[gl.VERTEX_SHADER, Renderer.vertexShader], [gl.FRAGMENT_SHADER, Renderer.fragmentShader]]) {
            const shader = gl.createShader(kind);
            gl.shaderSource(shader, source);
            gl.compileShader(shader);
            gl.attachShader(this.program, shader);
        }
        gl.linkProgram(this.program);
        gl.useProgram(this.program);
        gl.enableVertexAttribArray(0);
        gl.enableVertexAttribArray(1);
        gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
        gl.depthFunc(gl.LEQUAL);
        gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);

        // Faces step back a little, so that the lines on them win.
        gl.enable(gl.POLYGON_OFFSET_FILL);
        gl.polygonOffset(1.5, 2);

        // Each place in the stack of layers has a buffer, and remembers whose vertices are in it.
        this.slots = [];
    }

    set(kind, name, ...values) {
        this.gl["uniform" + kind](this.gl.getUniformLocation(this.program, name), ...values);
    }

    // Each layer covers those before it. The first may be a ghost, which shows all that is behind it.
    draw(camera, layers, scale, { edges, lit, ghost, thickLines }) {
        const gl = this.gl, canvas = gl.canvas, rgba = new Uint8Array(scale.palette.flatMap(rgb => [...rgb, 255]));
        const width = Math.round(canvas.clientWidth * devicePixelRatio);
        const height = Math.round(canvas.clientHeight * devicePixelRatio);
        if (canvas.width !== width || canvas.height !== height)
            Object.assign(canvas, { width, height });
        gl.viewport(0, 0, width, height);
        gl.clearColor(1, 1, 1, 1);
        gl.clear(gl.COLOR_BUFFER_BIT);
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 256, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, rgba);
        this.set("Matrix3fv", "turn", true, camera.axes.flat());
        this.set("1f", "edgeWidth", edges ? 0.9 * devicePixelRatio : 0);
        this.set("1i", "isLit", lit);
        this.set("1i", "isDeep", scale instanceof Categories);
        this.set("1i", "isLog", !!scale.isLog);
        this.set("1f", "perLogarithm", 1 / Math.max(Math.log(scale.high) - Math.log(scale.low), 1e-9) || 0);
        layers.forEach((layer, at) => {
            this.bind(this.slots[at] ??= { buffer: gl.createBuffer() }, layer);
            this.drawLayer(camera, layer, ghost && at === 0, thickLines);
        });
    }

    bind(slot, layer) {
        const gl = this.gl;
        gl.bindBuffer(gl.ARRAY_BUFFER, slot.buffer);
        if (slot.layer !== layer)
            gl.bufferData(gl.ARRAY_BUFFER, (slot.layer = layer).vertices, gl.STATIC_DRAW);
        gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 20, 0);
        gl.vertexAttribPointer(1, 1, gl.FLOAT, false, 20, 16);
    }

    drawLayer({ axes, center, zoom }, { origin, reach, triangles, lines }, isGhost, thickLines) {
        const gl = this.gl, { width, height } = gl.canvas, [right, up] = axes.map(axis => dot(axis, minus(origin, center)));
        gl.clear(gl.DEPTH_BUFFER_BIT);
        gl.enable(isGhost ? gl.BLEND : gl.DEPTH_TEST);
        gl.disable(isGhost ? gl.DEPTH_TEST : gl.BLEND);
        this.set("1i", "isGhost", isGhost);
        this.set("1i", "isLine", false);
        this.set("3f", "scale", zoom * height / width, zoom, -0.9 / reach);
        this.set("3f", "shift", right, up, 0);
        gl.drawArrays(gl.TRIANGLES, 0, 3 * triangles);

        // WebGL's lines are one pixel wide, so wider ones are drawn several times.
        this.set("1i", "isLine", true);
        for (const [x, y] of thickLines && !isGhost ? [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]] : [[0, 0]]) {
            this.set("3f", "shift", right + 2 * x / (zoom * height), up + 2 * y / (zoom * height), 0);
            gl.drawArrays(gl.LINES, 3 * triangles, 2 * lines);
        }
    }
}
