package opt

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

var update = flag.Bool("update", false, "rewrite the wanted results in testdata")

// TestPasses runs the cases in testdata/NAME.txt for each pass. The file is a txtar archive. Its first
// line names the passes to run, and its sections come in pairs: an input in the syntax of [parser],
// under a title that says what the case shows, and then the expected output.
func TestPasses(t *testing.T) {
	for _, p := range passes {
		t.Run(p.name, func(t *testing.T) {
			path := filepath.Join("testdata", p.name+".txt")
			archive, err := txtar.ParseFile(path)
			if err != nil || len(archive.Files) == 0 {
				t.Fatalf("the pass has no cases: %v", err)
			}
			names, _, _ := strings.Cut(string(archive.Comment), "\n")
			for pair := range slices.Chunk(archive.Files, 2) {
				got := runPasses(t, strings.Fields(names), string(pair[0].Data))
				if *update {
					pair[1].Data = []byte(got)
				} else if got != string(pair[1].Data) {
					t.Errorf("%s: got\n%swant\n%s", pair[0].Name, got, pair[1].Data)
				}
			}
			if *update {
				if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func runPasses(t *testing.T, names []string, program string) string {
	funcs := parse(t, program)
	for _, name := range names {
		passes[slices.Index(Names(), name)].run(funcs)
	}
	var text strings.Builder
	for _, f := range funcs {
		if err := f.Verify(); err != nil {
			t.Errorf("%v in\n%v", err, f)
		}
		text.WriteString(f.String())
	}
	return text.String()
}

func TestLayoutsDependOnAllKernels(t *testing.T) {
	const fields = "field scanned 0 20x2\nfield picked 1 20x2\nfield tiny 40 2x1\nfield a 50\nfield b 51 9x1\n"
	funcs := parse(t, fields+`
		func scans {
			I1 = 0
			loop {
				loop {
					i2 = I1
					i3 = load Self[i2]:scanned
					i4 = add i2 2
					I1 = i4
					store Self[i2]:scanned i3
				}
			}
		}
		func picks {
			i1 = load Self[99]:index
			i2 = load Self[i1]:scanned
			i3 = load Self[i1+1]:picked
			store Self[i1+40]:tiny i2
			store Self[i1+50]:a:b i3
		}`)
	chooseLayouts(funcs)
	want := map[string]tree.Layout{"index": tree.InRows, "scanned": tree.InRows, "picked": tree.InGoValue, "tiny": tree.BySelect, "a": tree.InGoValue, "b": tree.InGoValue}
	for s := range funcs[1].Statements() {
		for _, f := range s.Fields {
			if f.Layout != want[f.Name] {
				t.Errorf("%s has the layout %d, want %d", f.Name, f.Layout, want[f.Name])
			}
		}
	}
}

func TestCostOfAScanGrowsWithArrayLength(t *testing.T) {
	for length, want := range map[int]tree.Layout{4: tree.InGoValue, 40: tree.InRows} {
		funcs := parse(t, fmt.Sprintf("field a 0 %dx1\n", length)+`
			func f {
				I1 = 0
				i2 = load Self[99]:index
				i3 = load Self[i2]:a
				store Self[i2]:a i3
				loop {
					i4 = I1
					i5 = load Self[i4]:a
					i6 = add i4 1
					I1 = i6
				}
			}`)
		chooseLayouts(funcs)
		if got := funcs[0].Body[2].Fields[0].Layout; got != want {
			t.Errorf("an array of %d has the layout %d, want %d", length, got, want)
		}
	}
}

func TestAssignmentIsMaskedOnlyIfAWaitingLaneReadsTheVariable(t *testing.T) {
	f := parse(t, `
		func f {
			i1 = load Self[0]:x
			b2 = equal i1 0
			I3 = 0
			if b2 {
				I3 = 1
				I4 = 2
				i5 = I4
				store Self[1]:y i5
			}
			i6 = I3
			store Self[2]:z i6
		}`)[0]
	f.Analyze()
	branch := f.Body[3]
	if outer, inner := branch.Body[0], branch.Body[1]; !branch.Masked || !outer.Masked || f.Uniform(outer.Dst) || inner.Masked || !f.Uniform(inner.Dst) {
		t.Errorf("the branch, and the assignments to the outer and the inner variable, are masked: %t, %t, %t", branch.Masked, outer.Masked, inner.Masked)
	}
}

func TestVerifyRejectsInvalidTrees(t *testing.T) {
	for want, body := range map[string]string{
		"outside its scope":          "if true {\ni1 = lane\n}\nstore Self[0]:x i1",
		"assigned twice":             "i1 = lane\ni1 = lane",
		"only in a copy":             "I1 = 0\ni2 = add I1 1",
		"kinds do not match":         "i1 = add 1 2.0",
		"not a boolean":              "if 1 {\n}",
		"does not enclose":           "block L1 {\n}\nleave L1",
		"lists no field":             "i1 = load Self[0]",
		"read before it is assigned": "i2 = I1\nstore Self[0]:x i2",
		"arguments do not match":     "call r 1.0\n}\nroutine r i1 {\nreturn",
		"without a return":           "call r\n}\nroutine r {\niteration",
		"share a variable":           "I1 = 0\ncall r\n}\nroutine r {\nI1 = 1\nreturn",
	} {
		if err := parse(t, "func f {\n"+body+"\n}")[0].Verify(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
