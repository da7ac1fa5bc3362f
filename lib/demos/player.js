// Show the stored frame that the sliders of the enclosing demonstration point at.
(() => {
  const demo = document.currentScript.parentElement;
  const { sliders, frames } = JSON.parse(demo.querySelector("script[type]").textContent);
  const inputs = [...demo.querySelectorAll("input")];
  demo.addEventListener("input", () => {
    let index = 0;
    inputs.forEach((input, i) => {
      const { stops } = sliders[i];
      index = index * stops.length + input.valueAsNumber;
      input.nextElementSibling.textContent = stops[input.valueAsNumber];
      input.setAttribute("aria-valuetext", stops[input.valueAsNumber]);
    });
    const frame = frames[index];
    demo.querySelectorAll(".demo-moving").forEach((layer, i) => (layer.innerHTML = frame[i]));
    demo.querySelector(".demo-readout").textContent = frame.at(-1);
  });
})();
