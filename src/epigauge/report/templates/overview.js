// Sort the regions by a column. Numbers start from the highest, and empty cells stay last.
const table = document.querySelector("table.overview");
for (const button of table.querySelectorAll("th button")) {
  button.addEventListener("click", () => {
    const heading = button.parentElement;
    const column = heading.cellIndex;
    const rising = heading.ariaSort ? heading.ariaSort === "descending" : column === 0;
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = rising ? "ascending" : "descending";
    const sign = rising ? 1 : -1;
    const rows = [...table.tBodies[0].rows].sort((first, second) => {
      if (column === 0) return sign * first.cells[0].textContent.localeCompare(second.cells[0].textContent);
      const [a, b] = [first, second].map((row) => row.cells[column].dataset.value);
      return (a === "") - (b === "") || sign * (a - b);
    });
    table.tBodies[0].append(...rows);
  });
}
