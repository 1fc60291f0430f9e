// @ts-check
// Drops the second click of a double click, which would otherwise press whatever
// the next page has in that place. The server sees to it that a form which is sent
// twice all the same acts once.
{
  const doubleClickTime = 500;
  const doubleClickDistance = 16;

  /** @param {MouseEvent} click */
  const timeOf = (click) => performance.timeOrigin + click.timeStamp;

  /** @param {MouseEvent} click */
  const isSecond = (click) => {
    const last = JSON.parse(sessionStorage.getItem("last-click") ?? "{}");
    const near = Math.hypot(click.clientX - last.x, click.clientY - last.y) < doubleClickDistance;
    // A browser may count afresh on a new page.
    return click.detail > 1 || (near && Math.abs(timeOf(click) - last.at) < doubleClickTime);
  };

  addEventListener("click", (click) => {
    const byPointer = click.detail > 0;
    if (!byPointer || !(click.target instanceof Element) || !click.target.closest("a, button")) return;
    if (isSecond(click)) return click.preventDefault();
    sessionStorage.setItem("last-click", JSON.stringify({ x: click.clientX, y: click.clientY, at: timeOf(click) }));
  }, { capture: true });
}
