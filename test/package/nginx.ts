import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { findNginx } from "../../scripts/programs.ts";
import { launch, newFolder } from "../support/cli.ts";
import { freePort } from "./support.ts";

/** Ends TLS in front of a port, and returns its origin. It passes on neither the host nor the scheme, as by default. */
export async function startNginx(upstream) {
  const [program, cwd, port] = [findNginx(), newFolder(), await freePort()];
  if (!program) throw new Error("This test needs nginx on PATH.");
  const certificate = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj /CN=localhost";
  execFileSync("openssl", certificate.split(" "), { cwd, stdio: "ignore" });
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  writeFileSync(
    join(cwd, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; ${folders.join(" ")}
      server {
        listen 127.0.0.1:${port} ssl; ssl_certificate certificate.pem; ssl_certificate_key key.pem;
        location / { proxy_pass http://127.0.0.1:${upstream}; }
      }
    }`,
  );
  const { child } = launch(program, ["-p", cwd, "-c", "nginx.conf", "-e", "stderr"], { cwd });
  onTestFinished(() => void child.kill());
  return `https://127.0.0.1:${port}`;
}
