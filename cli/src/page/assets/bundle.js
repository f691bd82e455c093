// Takes back the inputs that were downloaded, as their zip or unpacked, with all their settings.
const ORDER = "linecover-page.json";
const [ENTRY, HEADER_BYTES, STORED] = [0x04034b50, 30, 0];

// linecover's own zip is not compressed and starts with the order. Any other is left for the coordinator to read.
async function unpacked(zip) {
  const files = [];
  for (let at = 0; at + HEADER_BYTES <= zip.size; ) {
    const header = new DataView(await zip.slice(at, at + HEADER_BYTES).arrayBuffer());
    if (header.getUint32(0, true) !== ENTRY || header.getUint16(8, true) !== STORED) break;
    const nameEnd = at + HEADER_BYTES + header.getUint16(26, true);
    const [name, start] = [await zip.slice(at + HEADER_BYTES, nameEnd).text(), nameEnd + header.getUint16(28, true)];
    if (files.length === 0 && name !== ORDER) break;
    at = start + header.getUint32(18, true);
    files.push(new File([zip.slice(start, at)], name));
  }
  return files;
}

// The draft, and the files that it needs. Null if these files are no such download.
export async function bundleIn(dropped) {
  const files = dropped.length === 1 ? await unpacked(dropped[0]) : dropped;
  const order = await files.find(({ name }) => name === ORDER)?.text().then(JSON.parse);
  if (!order?.draft?.files) return null;
  // The coordinator may have changed a name.
  order.draft.files.forEach((file, at) => (file.name = order.files[at].name));
  return { draft: order.draft, files: files.filter(({ name }) => order.draft.files.some((file) => file.name === name && !file.grid)) };
}
