package spec

import (
	"errors"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// A Compiler turns a study's expressions into one program over columns. The
// scope's parameters are its constants.
type Compiler struct {
	scope   *Scope
	builder *expr.Builder
	names   []string
	defined map[string]bool
	// remedies are for names that have a meaning elsewhere in the model, but none here.
	remedies map[string]string
}

// NewCompiler returns a compiler with no columns.
func NewCompiler(s *Scope) *Compiler {
	return &Compiler{scope: s, builder: expr.NewBuilder(s.Lookup), defined: map[string]bool{}}
}

// Input names the next input column, and returns its index. It hides a
// parameter of that name: for a name that the user chose, call Fresh first.
func (c *Compiler) Input(name string) int {
	c.note(name)
	return c.builder.Input(name)
}

// Fresh gives an error if the entry's name is already a column's or a parameter's.
func (c *Compiler) Fresh(e Entry) error {
	if c.defined[e.Name] {
		return e.Key.Errorf("the name %s is already in use", quote(e.Name)).Hint("choose another name")
	}
	if _, ok := c.scope.Param(e.Name); ok {
		return e.Key.Errorf("the name %s is already a parameter's", quote(e.Name)).Hint("rename one of them")
	}
	return nil
}

// Let defines a map of fresh names in order, each usable by all that follows.
func (c *Compiler) Let(entries []Entry) error {
	for i, e := range entries {
		if err := c.Fresh(e); err != nil {
			return err
		}
		if err := c.define(e, entries[i:]); err != nil {
			return err
		}
	}
	return nil
}

// Outputs adds an output column for each entry, in order. What follows can use
// an entry by name, unless that name is taken: then it keeps its first meaning,
// so that no value depends on the order of the entries.
func (c *Compiler) Outputs(entries []Entry) error {
	for i, e := range entries {
		if _, err := c.output(e.Value, entries[i:]); err != nil {
			return err
		}
		if _, param := c.scope.Param(e.Name); param || c.defined[e.Name] {
			continue
		}
		if err := c.define(e, nil); err != nil {
			return err
		}
	}
	return nil
}

// Output adds an output column with no name, and returns its index.
func (c *Compiler) Output(n *Node) (int, error) { return c.output(n, nil) }

// OutputName adds an output column for an input or a let, and returns its index.
func (c *Compiler) OutputName(name string) int { return c.builder.OutputName(name) }

// Rebind makes a name mean an output's value in all that follows.
func (c *Compiler) Rebind(name string, output int) { c.builder.Rebind(name, output) }

// Constant gives the value of a let that depends on no input.
func (c *Compiler) Constant(name string) (float64, bool) { return c.builder.Constant(name) }

// Explain gives the remedies, by name, to offer should one of these names be unknown.
func (c *Compiler) Explain(remedies map[string]string) { c.remedies = remedies }

// Build returns the program.
func (c *Compiler) Build() *expr.Program { return c.builder.Build() }

// Reach reports, for each output, whether it depends on any of these inputs.
func (c *Compiler) Reach(inputs ...int) []bool { return c.builder.Reach(inputs...) }

// Thresholds returns the constants that an input is compared with.
func (c *Compiler) Thresholds(input int) []float64 { return c.builder.Thresholds(input) }

func (c *Compiler) note(name string) {
	c.names = append(c.names, name)
	c.defined[name] = true
}

func (c *Compiler) define(e Entry, pending []Entry) error {
	err := c.use(e.Value, pending, func(x *expr.Expr) error { return c.builder.Define(e.Name, x) })
	c.note(e.Name)
	return err
}

func (c *Compiler) output(n *Node, pending []Entry) (column int, err error) {
	err = c.use(n, pending, func(x *expr.Expr) error {
		column, err = c.builder.Output(x)
		return err
	})
	return column, err
}

// use hands n's expression to add, and explains its error. The entries in
// pending are n's own and those after it.
func (c *Compiler) use(n *Node, pending []Entry, add func(*expr.Expr) error) error {
	if !n.IsScalar() || n.text == "" {
		_, err := n.Expr()
		return err
	}
	text, err := n.Text(c.scope)
	if err != nil {
		return err
	}
	a := n.parse(text)
	if err = a.err; err == nil {
		err = add(a.expr)
	}
	if err == nil {
		return nil
	}
	placed := n.exprError(err, text, c.scope, c.names)
	if unknown, ok := errors.AsType[*expr.UnknownNameError](err); ok {
		i := slices.IndexFunc(pending, func(e Entry) bool { return e.Name == unknown.Name })
		if remedy, ok := c.remedies[unknown.Name]; ok {
			placed.Cause, placed.Remedy = quote(unknown.Name)+" cannot be used here", remedy
		}
		if i > 0 {
			placed.Cause = quote(unknown.Name) + " is used before it is defined"
			placed.Remedy = "move its definition above this one"
		}
	}
	return placed
}
