package durability

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/sim/store"
	"paysandbox/internal/test/need"
)

// Decoding JSON silently drops a field that has been renamed. The kept data file
// would show that only for the fields that it fills, so this test reads the Go types.
func TestRecordsKeepTheirShapeWithinAFormat(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	path, now := filepath.Join(formatFolder(store.Format), keptShapes), storedShapes(t)
	file, _ := os.ReadFile(path) // missing for a new format
	then := strings.FieldsFunc(string(file), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, field := range then {
		if !now[field] {
			t.Errorf("data folders hold %q, and the code no longer does: raise store.Format and upgrade them, or if only a Go type has a new name, edit %s", field, path)
		}
	}
	fields := slices.Sorted(maps.Keys(now))
	if *update && !t.Failed() {
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(strings.Join(fields, "\n")+"\n"), 0o644))
		return
	}
	for _, field := range fields {
		if !slices.Contains(then, field) {
			t.Errorf("%q is new: if older records are right without it, run go test ./internal/test/durability -update", field)
		}
	}
}

// shapes has a line for each JSON field that is stored, with its type.
type shapes map[string]bool

type listedPackage struct {
	ImportPath, Dir, Export string
	GoFiles, Imports        []string
}

func storedShapes(t *testing.T) shapes {
	goList := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps",
		"-json=ImportPath,Dir,Export,GoFiles,Imports", "paysandbox/internal/sandbox")
	listed := got(goList.Output())(t)
	packages, files, found := map[string]listedPackage{}, token.NewFileSet(), shapes{}
	openExport := func(path string) (io.ReadCloser, error) { return os.Open(packages[path].Export) }
	config := types.Config{Importer: importer.ForCompiler(files, "gc", openExport)}
	for list := json.NewDecoder(bytes.NewReader(listed)); list.More(); { // each after its imports
		var p listedPackage
		must(t, list.Decode(&p))
		packages[p.ImportPath] = p
		if !slices.Contains(p.Imports, "paysandbox/internal/sim/store") && !slices.Contains(p.Imports, "paysandbox/internal/sim/engine") {
			continue
		}
		var sources []*ast.File
		for _, name := range p.GoFiles {
			sources = append(sources, got(parser.ParseFile(files, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution))(t))
		}
		info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}, Instances: map[*ast.Ident]types.Instance{}}
		got(config.Check(p.ImportPath, files, sources, info))(t)
		found.search(info)
	}
	return found
}

// search finds the three ways by which a value is stored as JSON.
func (s shapes) search(info *types.Info) {
	for name, instance := range info.Instances {
		if generic := info.Uses[name]; generic.Pkg().Name() == "engine" && slices.Contains([]string{"Record", "History"}, generic.Name()) {
			s.addRecord(instance.TypeArgs.At(0))
		}
	}
	for expression := range info.Types {
		if call, ok := expression.(*ast.CallExpr); ok {
			const save = "func (*paysandbox/internal/sim/store.Tx).Save("
			if method, ok := call.Fun.(*ast.SelectorExpr); ok && strings.HasPrefix(fmt.Sprint(info.Uses[method.Sel]), save) {
				s.addRecord(info.TypeOf(call.Args[1]))
			}
		}
	}
}

func (s shapes) addRecord(record types.Type) {
	if _, generic := record.(*types.TypeParam); !generic {
		s.add(strings.TrimPrefix(types.TypeString(record, (*types.Package).Name), "*"), record)
	}
}

func (s shapes) add(path string, t types.Type) {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	methods := types.NewMethodSet(types.NewPointer(t))
	if methods.Lookup(nil, "MarshalJSON") != nil || methods.Lookup(nil, "MarshalText") != nil {
		s[path+" "+types.TypeString(t, (*types.Package).Name)] = true
		return
	}
	switch t := t.Underlying().(type) {
	case *types.Slice:
		s.add(path+"[]", t.Elem())
	case *types.Map:
		s.add(path+"{}", t.Elem())
	case *types.Struct:
		for i := range t.NumFields() {
			switch name, _, _ := strings.Cut(reflect.StructTag(t.Tag(i)).Get("json"), ","); {
			case name == "" && t.Field(i).Embedded():
				s.add(path, t.Field(i).Type())
			case name == "-" || !t.Field(i).Exported():
			case name == "":
				s.add(path+"."+t.Field(i).Name(), t.Field(i).Type())
			default:
				s.add(path+"."+name, t.Field(i).Type())
			}
		}
	default:
		s[path+" "+t.String()] = true
	}
}
