//go:build unix && released

package test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestReleasedGoNamesKeepTheirTypes(t *testing.T) {
	t.Parallel()
	released, ours := exportedNames(t, releasedSource(t)), exportedNames(t, "..")
	if released["github.com/croupier-sim/croupier/cli.Main"] != "func()" {
		t.Fatalf("cli.Main is not among the release's %d names", len(released))
	}
	for _, name := range slices.Sorted(maps.Keys(released)) {
		if now, ok := ours[name]; !ok {
			t.Errorf("%s is gone", name)
		} else if now != released[name] {
			t.Errorf("%s was\n%s\nand is\n%s", name, released[name], now)
		}
	}
}

// exportedNames describes each name, field and method that another module can
// import from the one in folder. It reads the compiler's export data.
func exportedNames(t *testing.T, folder string) map[string]string {
	t.Helper()
	list := goCommand("list", "-export", "-f", "{{.ImportPath}}\t{{.Name}}\t{{.Export}}", "./...")
	list.Dir, list.Stderr = folder, os.Stderr
	out, err := list.Output()
	must(t, err)

	names := map[string]string{}
	for line := range strings.Lines(string(out)) {
		columns := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		path, name, export := columns[0], columns[1], columns[2]
		if name == "main" || slices.Contains(strings.Split(path, "/"), "internal") {
			continue
		}
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(export) }).Import(path)
		must(t, err)
		for _, name := range pkg.Scope().Names() {
			describe(names, path, pkg.Scope().Lookup(name))
		}
	}
	return names
}

func describe(names map[string]string, parent string, object types.Object) {
	if !object.Exported() {
		return
	}
	name, typ := parent+"."+object.Name(), object.Type()
	switch object.(type) {
	case *types.Const:
		names[name] = "const " + typeText(typ)
	case *types.Var:
		names[name] = "var " + typeText(typ)
	case *types.Func:
		names[name] = typeText(typ)
	case *types.TypeName:
		switch under := typ.Underlying().(type) {
		case *types.Struct:
			names[name] = "struct"
			for field := range under.Fields() {
				describe(names, name, field)
			}
		case *types.Interface:
			// A new method breaks the types that implement it, unless an unexported one rules them out.
			names[name] = fmt.Sprintf("interface of %d methods", under.NumMethods())
			for method := range under.Methods() {
				if !method.Exported() {
					names[name] = "closed interface"
				}
			}
		default:
			names[name] = typeText(under)
		}
		for receiver, of := range map[string]types.Type{name: typ, "*" + name: types.NewPointer(typ)} {
			for method := range types.NewMethodSet(of).Methods() {
				describe(names, receiver, method.Obj())
			}
		}
	}
}

// typeText leaves out what no caller depends on: parameters' names, and the paths of internal packages.
func typeText(typ types.Type) string {
	if s, ok := typ.(*types.Signature); ok && s.TypeParams() == nil {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var list []*types.Var
			for v := range tuple.Variables() {
				list = append(list, types.NewParam(token.NoPos, nil, "", v.Type()))
			}
			return types.NewTuple(list...)
		}
		typ = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(typ, func(pkg *types.Package) string {
		if strings.Contains(pkg.Path(), "/internal/") {
			return pkg.Name()
		}
		return pkg.Path()
	})
}
