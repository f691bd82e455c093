// The calls to the coordinator.
const OWN_HEADER = "X-Linecover";
const SILENCE = "linecover does not answer. Is it still running?";

// Built from the origin, because fetch refuses an address that inherits a password from the page's own.
export const address = (path) => new URL(`api/${path}`, location.origin + location.pathname).href;

export async function call(path, { method = "GET", json, signal } = {}) {
  const options = { method, signal, headers: { [OWN_HEADER]: "page", "Content-Type": "application/json" }, body: json && JSON.stringify(json) };
  const response = await fetch(address(path), options).catch((error) => Promise.reject(signal?.aborted ? error : new Error(SILENCE)));
  if (!response.ok) throw Object.assign(new Error((await response.text()) || `HTTP ${response.status}`), { status: response.status });
  return response.status === 204 ? null : response.json();
}

// Unlike fetch, this tells how far it is.
export function upload(file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", address("uploads"));
    request.setRequestHeader(OWN_HEADER, "page");
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / (total || 1));
    request.onload = () => (request.status === 200 ? resolve(JSON.parse(request.response).upload) : reject(new Error(request.response)));
    request.onerror = () => reject(new Error("it could not be sent. Is linecover still running, and has its disk room for the file?"));
    request.send(file);
  });
}
