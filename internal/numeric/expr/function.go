package expr

import (
	"fmt"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/words"
)

type function struct {
	name      string
	op        op
	arguments int
	variadic  bool // takes further arguments, folded from the left
	usage     string
}

var functions = []function{
	{"abs", opAbs, 1, false, "x"},
	{"min", opMin, 2, true, "a, b"},
	{"max", opMax, 2, true, "a, b"},
	{"sqrt", opSqrt, 1, false, "x"},
	{"exp", opExp, 1, false, "x"},
	{"log", opLog, 1, false, "x"},
	{"log2", opLog2, 1, false, "x"},
	{"log10", opLog10, 1, false, "x"},
	{"pow", opPow, 2, false, "x, y"},
	{"sin", opSin, 1, false, "x"},
	{"cos", opCos, 1, false, "x"},
	{"tan", opTan, 1, false, "x"},
	{"atan", opAtan, 1, false, "x"},
	{"tanh", opTanh, 1, false, "x"},
	{"normal_cdf", opNormalCDF, 1, false, "z"},
	{"normal_quantile", opNormalQuantile, 1, false, "p"},
	{"floor", opFloor, 1, false, "x"},
	{"ceil", opCeil, 1, false, "x"},
	{"round", opRound, 1, false, "x"},
	{"clamp", opMin, 3, false, "x, low, high"},
	{"where", opWhere, 3, false, "condition, a, b"},
}

// synonyms maps what other languages call a function to its name here.
var synonyms = map[string]string{
	"ln": "log", "if": "where", "ifelse": "where", "iif": "where", "clip": "clamp", "power": "pow",
	"ceiling": "ceil", "int": "floor", "minimum": "min", "maximum": "max", "arctan": "atan",
	"pnorm": "normal_cdf", "normcdf": "normal_cdf", "norm.cdf": "normal_cdf", "normsdist": "normal_cdf", "norm.s.dist": "normal_cdf",
	"qnorm": "normal_quantile", "norminv": "normal_quantile", "norm.ppf": "normal_quantile", "normsinv": "normal_quantile",
	"norm.s.inv": "normal_quantile", "probit": "normal_quantile",
}

// accumulators maps other languages' functions of an array to the operation that they repeat.
var accumulators = map[string]string{"sum": "+", "cumsum": "+", "prod": "*", "product": "*", "cumprod": "*"}

// opAfter gives the operation, if any, to emit once count arguments are read.
func (f function) opAfter(count int) (op, bool) {
	if f.name == "clamp" && count == 2 {
		return opMax, true // clamp(x, low, high) is min(max(x, low), high)
	}
	return f.op, count >= f.arguments
}

func (f function) checkCount(name token, count int) error {
	if count == f.arguments || f.variadic && count > f.arguments {
		return nil
	}
	wanted := fmt.Sprintf("%d arguments", f.arguments)
	switch {
	case f.variadic:
		wanted = "at least " + wanted
	case f.arguments == 1:
		wanted = "1 argument"
	}
	return &Error{name.offset, fmt.Sprintf("%s takes %s, not %d", f.name, wanted, count),
		fmt.Sprintf("write %s(%s)", f.name, f.usage)}
}

func findFunction(name token) (function, *Error) {
	word := strings.ToLower(name.text)
	for _, f := range functions {
		if f.name == word {
			return f, nil
		}
	}
	if operation, ok := accumulators[word]; ok {
		return function{}, &Error{name.offset, "unknown function " + quote(name.text) + ", since every value is a single number",
			fmt.Sprintf(`write a %s b; or to accumulate many draws, use a formula's steps, as in set: {total: total %s x}`, operation, operation)}
	}
	if synonyms[word] == "where" {
		return function{}, &Error{name.offset, "unknown function " + quote(name.text), `did you mean "where"? Write where(condition, a, b)`}
	}
	names := make([]string, len(functions))
	for i, f := range functions {
		names[i] = f.name
	}
	remedy := "the functions are " + strings.Join(names, ", ")
	near := synonyms[word]
	if near == "" {
		near = words.Nearest(word, names)
	}
	if near != "" {
		remedy = fmt.Sprintf("did you mean %q? Otherwise %s", near, remedy)
	}
	return function{}, &Error{name.offset, "unknown function " + quote(name.text), remedy}
}
