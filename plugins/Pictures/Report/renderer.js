"use strict";

// Draws triangles and lines with WebGL 2, in the style of the PNG pictures. A vertex is four floats: its position in the
// unit sphere, and its level plus 256 times the edge bits of its triangle.
class Renderer {
    static vertexShader = `#version 300 es
        in vec4 vertex;
        uniform mat3 turn;
        uniform vec2 pan, scale;
        uniform vec3 nudge;
        out vec3 seen, weights;
        out float level;
        flat out int edges;
        void main() {
            seen = turn * vertex.xyz;
            weights = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
            edges = int(vertex.w) >> 8;
            level = float(int(vertex.w) & 255);
            gl_Position = vec4(vec3((seen.xy + pan) * scale, -0.9 * seen.z) + nudge, 1);
        }`;

    static fragmentShader = `#version 300 es
        precision highp float;
        uniform sampler2D palette;
        uniform bool isLine, isLit;
        uniform float edgeWidth;
        in vec3 seen, weights;
        in float level;
        flat in int edges;
        out vec4 result;
        const vec3 ink = vec3(0.12, 0.16, 0.2);
        void main() {
            vec3 color = texelFetch(palette, ivec2(clamp(level + 0.5, 0.0, 255.0), 0), 0).rgb;
            if (isLine) {
                result = vec4(level > 254.5 ? ink : color * color * 0.92, 1);
                return;
            }
            vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
            if (isLit)
                color *= 0.76 + 0.32 * dot(normal, vec3(-0.3, 0.5, 0.8));

            // Edges fade into an even tint where cells are too small to see, or have been merged.
            vec3 dx = dFdx(weights), dy = dFdy(weights), heights = inversesqrt(dx * dx + dy * dy);
            vec3 gaps = abs(weights) * heights + 1e9 * vec3(~edges & 1, ~edges & 2, ~edges & 4);
            float size = inversesqrt(abs(dx.x * dy.y - dx.y * dy.x)), width = min(edgeWidth, 0.12 * size);
            float covered = clamp(0.5 + 0.5 * width - min(gaps.x, min(gaps.y, gaps.z)), 0.0, min(width, 1.0));
            float sharpness = edges > 7 ? 0.0 : clamp((size - 2.0) / 3.0, 0.0, 1.0);
            result = vec4(mix(color, ink, edgeWidth > 0.0 ? 0.72 * mix(0.26, covered, sharpness) : 0.0), 1);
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
        gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
        gl.enableVertexAttribArray(0);
        gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0);
        gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
        gl.enable(gl.DEPTH_TEST);
        gl.depthFunc(gl.LEQUAL);

        // Faces step back a little, so that the lines on them win.
        gl.enable(gl.POLYGON_OFFSET_FILL);
        gl.polygonOffset(1.5, 2);
        this.triangles = this.lines = 0;
    }

    load(vertices, triangles, lines, colors) {
        const gl = this.gl;
        const rgba = colors.flatMap(hex => [1, 3, 5].map(at => parseInt(hex.slice(at, at + 2), 16)).concat(255));
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, colors.length, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(rgba));
        gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
        Object.assign(this, { triangles, lines });
    }

    draw({ axes, pan, zoom }, { edges, lit, thickLines }) {
        const gl = this.gl, canvas = gl.canvas, uniform = name => gl.getUniformLocation(this.program, name);
        const width = Math.round(canvas.clientWidth * devicePixelRatio);
        const height = Math.round(canvas.clientHeight * devicePixelRatio);
        if (canvas.width !== width || canvas.height !== height)
            Object.assign(canvas, { width, height });
        gl.viewport(0, 0, width, height);
        gl.clearColor(1, 1, 1, 1);
        gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
        gl.uniformMatrix3fv(uniform("turn"), true, axes.flat());
        gl.uniform2fv(uniform("pan"), pan);
        gl.uniform2f(uniform("scale"), zoom * height / width, zoom);
        gl.uniform1f(uniform("edgeWidth"), edges ? 0.9 * devicePixelRatio : 0);
        gl.uniform1i(uniform("isLit"), lit);
        gl.uniform1i(uniform("isLine"), false);
        gl.uniform3f(uniform("nudge"), 0, 0, 0);
        gl.drawArrays(gl.TRIANGLES, 0, 3 * this.triangles);

        // WebGL's lines are one pixel wide, so wider ones are drawn several times.
        gl.uniform1i(uniform("isLine"), true);
        for (const [x, y] of thickLines ? [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]] : [[0, 0]]) {
            gl.uniform3f(uniform("nudge"), 2 * x / width, 2 * y / height, 0);
            gl.drawArrays(gl.LINES, 3 * this.triangles, 2 * this.lines);
        }
    }
}
