// Shows a mark's values at once, and under a finger. Without this a browser shows them after a wait.
{
  const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
  document.body.append(tip);

  for (const title of document.querySelectorAll(".tips title")) {
    title.parentElement.dataset.tip = title.textContent;
    title.textContent = "";
  }

  const follow = (event) => {
    const text = event.target.dataset?.tip;
    tip.hidden = !text;
    if (!text) return;
    tip.textContent = text;
    const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
    const above = event.clientY - tip.offsetHeight - 12;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, room))}px`;
    tip.style.top = `${above > 0 ? above : event.clientY + 20}px`;
  };
  addEventListener("pointermove", follow);
  addEventListener("pointerdown", follow);
  addEventListener("scroll", () => (tip.hidden = true));
}
