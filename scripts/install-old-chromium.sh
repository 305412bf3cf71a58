#!/usr/bin/env bash
# Installs Chromium 79 for Linux x64 into the given folder, and prints the path of its program.
set -euo pipefail
folder=$(realpath -m "${1:?Name a folder to install into.}")
mkdir -p "$folder"

# This package is no dependency, because its peer range conflicts with our Puppeteer.
npm install --silent --prefix "$folder" --no-save --ignore-scripts --legacy-peer-deps chrome-aws-lambda@2.0.2
unpack() {
  node -e 'process.stdout.write(zlib.brotliDecompressSync(fs.readFileSync(0)))' \
    <"$folder/node_modules/chrome-aws-lambda/bin/$1.br"
}
unpack chromium >"$folder/chromium"
chmod +x "$folder/chromium"
mkdir -p "$folder/swiftshader"
unpack swiftshader.tar | tar -x -C "$folder/swiftshader"
echo "$folder/chromium"
