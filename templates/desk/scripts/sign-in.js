// Opens a link, whose secret is after the #. The address is cleared, so that no history keeps it.

function openLink() {
  const [form, secret] = [document.getElementById("by-link"), location.hash.slice(1)];
  if (!form || !secret) return;
  history.replaceState(null, "", location.pathname);
  form.elements.link.value = secret;
  form.submit();
}

addEventListener("hashchange", openLink);
openLink();
globalThis.caches?.delete("run-sheet"); // of a driver who has been signed out
