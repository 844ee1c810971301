package unify_test

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lockstep/lockstep/gen/unify"
)

var keep = flag.String("keep", "", "leave the scratch modules in this `directory`, each under its test's name")

// full reports whether the slow tests should run. It repeats testkit.Full, because testkit does not
// build while the generated files are broken, and these tests must.
func full() bool { return os.Getenv("LOCKSTEP_TEST_FULL") != "" }

func skipUnlessFull(t *testing.T) {
	t.Helper()
	if !full() {
		t.Skip("it is slow; set LOCKSTEP_TEST_FULL=1")
	}
}

const lockstep = "github.com/lockstep/lockstep"

func TestMain(m *testing.M) {
	// Each test type-checks the standard library, which is much quicker with fewer garbage collections.
	// Unlike GOGC, this leaves the programs under test as they are.
	debug.SetGCPercent(400)
	if err := os.Setenv("GOWORK", "off"); err != nil { // parallel tests cannot call t.Setenv
		log.Fatal(err)
	}
	m.Run()
}

// must ends the test if err is not nil. It repeats testkit's for the same reason as full.
func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A module is a temporary Go module, named scratch, that requires this checkout as a user's module
// would.
type module struct {
	dir        string
	buildFlags []string
}

func newModule(t *testing.T) module {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	m := module{dir: t.TempDir()}
	if *keep != "" {
		dir, err := filepath.Abs(filepath.Join(*keep, t.Name()))
		must(t, err)
		must(t, os.RemoveAll(dir))
		t.Log("the module is in", dir)
		m.dir = dir
	}
	root, err := filepath.Abs("../..")
	must(t, err)
	requirements, err := os.ReadFile(filepath.Join(root, "go.mod"))
	must(t, err)
	sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
	must(t, err)
	m.write(t, "go.sum", string(sums))
	m.write(t, "go.mod", strings.Replace(string(requirements), lockstep, "scratch", 1)+
		fmt.Sprintf("\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", lockstep, root))
	return m
}

func (m module) write(t *testing.T, name, text string) {
	name = filepath.Join(m.dir, name)
	must(t, os.MkdirAll(filepath.Dir(name), 0o777))
	must(t, os.WriteFile(name, []byte(text), 0o666))
}

// add copies a directory of testdata, to be imported as scratch/name.
func (m module) add(t *testing.T, name string) {
	must(t, os.CopyFS(filepath.Join(m.dir, name), os.DirFS(filepath.Join("testdata", name))))
}

// generate runs the generator on all the module's packages, and writes the generated files.
func (m module) generate() error {
	output, err := unify.Generate(m.dir, unify.Options{Verify: true}, "./...")
	if err != nil {
		return err
	}
	return output.Write()
}

// A target is an architecture to build for, with the command of its emulator if it needs one.
type target struct {
	arch     string
	emulator []string
}

// onEachTarget runs test natively and, among the slow tests, on emulated arm64.
func onEachTarget(t *testing.T, test func(*testing.T, target)) {
	t.Run("native", func(t *testing.T) { test(t, target{arch: runtime.GOARCH}) })
	t.Run("emulated arm64", func(t *testing.T) {
		skipUnlessFull(t)
		test(t, target{"arm64", []string{"qemu-aarch64"}})
	})
}

// goCommand returns a go command that runs in the module, without the network.
func (m module) goCommand(t *testing.T, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), "go", args...)
	command.Dir = m.dir
	command.Env = append(command.Environ(), "GOPROXY=off")
	return command
}

// build compiles the main package at the module's root, and returns the command line that runs it.
func (m module) build(t *testing.T, on target) []string {
	program := filepath.Join(t.TempDir(), "program.exe")
	compiler := m.goCommand(t, slices.Concat([]string{"build", "-ldflags=-w", "-o", program}, m.buildFlags, []string{"."})...)
	compiler.Env = append(compiler.Env, "GOARCH="+on.arch, "GOGC=400")
	if output, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return append(slices.Clone(on.emulator), program)
}

// addDriver adds the driver, a main package that compares every marked function of the module with its
// source. It returns the functions' names, in the order in which they run.
func (m module) addDriver(t *testing.T) (names []string) {
	packages := map[string][]*ast.File{}
	must(t, fs.WalkDir(os.DirFS(m.dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasPrefix(path.Base(name), "lockstep_") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(m.dir, name), nil, parser.ParseComments)
		packages[path.Dir(name)] = append(packages[path.Dir(name)], file)
		return err
	}))
	var imports, lists strings.Builder
	for i, dir := range slices.Sorted(maps.Keys(packages)) {
		pkg := packages[dir][0].Name.Name
		var cases strings.Builder
		for _, f := range markedFunctions(packages[dir]) {
			name, fields := describeCase(f)
			names = append(names, pkg+"."+name)
			fmt.Fprintf(&cases, "\t{Name: %q, %s},\n", pkg+"."+name, fields)
		}
		// The list of cases goes inside the package, so that it can name unexported functions.
		m.write(t, dir+"/driver_cases.go", fmt.Sprintf("package %s\n\nimport \"scratch/driver\"\n\nvar DriverCases = []driver.Case{\n%s}\n", pkg, &cases))
		fmt.Fprintf(&imports, "\tp%d %q\n", i, "scratch/"+dir)
		fmt.Fprintf(&lists, "p%d.DriverCases, ", i)
	}
	m.add(t, "driver")
	m.write(t, "main.go", fmt.Sprintf("package main\n\nimport (\n\t\"slices\"\n\n\t\"scratch/driver\"\n%s)\n\nfunc main() { driver.Main(slices.Concat(%s)) }\n", &imports, &lists))
	return names
}

var markedType = regexp.MustCompile(`//lockstep:unify\ntype (\w+) `)

// addModelDriver is like addDriver, for marked models. They must be exported, from packages directly
// below the module's root.
func (m module) addModelDriver(t *testing.T) (names []string) {
	files, err := fs.Glob(os.DirFS(m.dir), "*/*.go")
	must(t, err)
	imports := []string{`"scratch/driver"`, `"scratch/modeldriver"`}
	var cases strings.Builder
	for _, file := range files {
		source, err := os.ReadFile(filepath.Join(m.dir, file))
		must(t, err)
		for _, match := range markedType.FindAllSubmatch(source, -1) {
			name := path.Dir(file) + "." + string(match[1])
			names, imports = append(names, name), append(imports, strconv.Quote("scratch/"+path.Dir(file)))
			fmt.Fprintf(&cases, "\tmodeldriver.NewCase[%s](),\n", name)
		}
	}
	m.add(t, "driver")
	m.add(t, "modeldriver")
	m.write(t, "main.go", fmt.Sprintf("package main\n\nimport (%s)\n\nvar cases = []modeldriver.Case{\n%s}\n\nfunc main() { driver.Main(cases) }\n",
		strings.Join(slices.Compact(imports), "; "), &cases))
	return names
}

func markedFunctions(files []*ast.File) (marked []*ast.FuncDecl) {
	for _, file := range files {
		for _, declaration := range file.Decls {
			if f, ok := declaration.(*ast.FuncDecl); ok && len(directive(f, "unify")) > 0 {
				marked = append(marked, f)
			}
		}
	}
	return marked
}

// directive returns the words of those lines of f's doc comment that begin with //lockstep:name.
func directive(f *ast.FuncDecl, name string) (words []string) {
	if f.Doc == nil {
		return nil
	}
	for _, comment := range f.Doc.List {
		if strings.HasPrefix(comment.Text, "//lockstep:"+name) {
			words = append(words, strings.Fields(strings.ReplaceAll(comment.Text, ",", " "))...)
		}
	}
	return words
}

// describeCase returns a function's name, and the other fields of its driver.Case.
func describeCase(f *ast.FuncDecl) (name, fields string) {
	var (
		shared   []int
		position int
	)
	for _, group := range f.Type.Params.List {
		for _, parameter := range group.Names {
			if slices.Contains(directive(f, "shared"), parameter.Name) {
				shared = append(shared, position)
			}
			position++
		}
	}
	name = f.Name.Name
	if f.Recv == nil {
		return name, fmt.Sprintf("Scalar: %s, Lanes: %[1]sLanes, Shared: %#v", name, shared)
	}
	receiver := f.Recv.List[0].Type
	if star, ok := receiver.(*ast.StarExpr); ok {
		receiver = star.X
	}
	typ := receiver.(*ast.Ident).Name
	constructor := "New" + typ
	if !ast.IsExported(typ) {
		constructor = "new" + strings.ToUpper(typ[:1]) + typ[1:]
	}
	return typ + "." + name, fmt.Sprintf("Scalar: (*%s).%s, Lanes: (*%[1]sLanes).%[2]s, New: %sLanes, Shared: %#v", typ, name, constructor, shared)
}

// A report is the driver's result for one function. It mirrors driver.Report.
type report struct {
	Name               string
	Returned, Panicked int // how many lanes did each
	Mismatch           string
}

// drive builds and runs the driver, and returns a report for each of the names that addDriver returned.
// A crash or a hang is reported as that function's mismatch, and the remaining functions still run.
func (m module) drive(t *testing.T, on target, names []string) (reports []report) {
	command := m.build(t, on)
	for len(reports) < len(names) {
		more, stderr, err := runDriver(t, slices.Concat(command, []string{fmt.Sprint("-skip=", len(reports))}))
		reports = append(reports, more...)
		switch {
		case err != nil && len(reports) < len(names):
			name := names[len(reports)]
			reports = append(reports, report{Name: name, Mismatch: fmt.Sprintf("%s crashed or hung: %v\n%.2000s", name, err, stderr)})
		case err != nil || stderr != "":
			// Stale code warns on standard error and runs the scalar source, so the comparison would pass without
			// testing anything.
			t.Fatalf("the driver ended with the error %v, and wrote to standard error:\n%s", err, stderr)
		case len(reports) != len(names):
			t.Fatalf("%d of %d functions ran", len(reports), len(names))
		}
	}
	return reports
}

// runDriver runs the driver until it ends or hangs, and returns the reports that it has printed.
func runDriver(t *testing.T, command []string) (reports []report, stderr string, err error) {
	const timeout = time.Minute // for one function
	ctx, kill := context.WithCancel(t.Context())
	defer kill()
	watchdog := time.AfterFunc(timeout, kill)
	defer watchdog.Stop()

	var errorOutput strings.Builder
	driver := exec.CommandContext(ctx, command[0], command[1:]...)
	driver.Stderr = &errorOutput
	stdout, err := driver.StdoutPipe()
	must(t, err)
	must(t, driver.Start())
	for lines := json.NewDecoder(stdout); lines.More(); watchdog.Reset(timeout) {
		var r report
		must(t, lines.Decode(&r))
		reports = append(reports, r)
	}
	err = driver.Wait()
	return reports, errorOutput.String(), err
}

// alwaysPanicking logs the totals of the reports, and returns the names of the functions in which every
// lane panicked.
func alwaysPanicking(t *testing.T, reports []report) (names []string) {
	var returned, panicked int
	for _, r := range reports {
		returned, panicked = returned+r.Returned, panicked+r.Panicked
		if r.Returned == 0 && r.Mismatch == "" {
			names = append(names, r.Name)
		}
	}
	t.Logf("%d functions ran: %d lanes returned, %d panicked, and %d functions only panicked", len(reports), returned, panicked, len(names))
	return names
}
