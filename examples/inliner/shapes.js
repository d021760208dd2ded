function area(width, height) { return width.value * height.value; }
function square(side) { return area(side, side); }
function report(label, length) { return label + square(length); }

console.log(report("fine: ", { value: 3 }));
console.log(report("broken: ", null));
