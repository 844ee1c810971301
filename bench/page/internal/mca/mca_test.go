package mca

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestLoopsAreFoundByBlock(t *testing.T) {
	k, err := Read("testdata/sums", "sums", cpufeat.AVX2)
	testkit.Must(t, err)
	rows, err := k.LoopAround("add up a row")
	testkit.Must(t, err)
	columns := rows.Innermost()

	const inner = "c5f559d0c5f559d8c5f559e0c5f559e87409ffc975ea"
	if got := fmt.Sprintf("%x", columns.code()); got != inner {
		t.Errorf("the inner loop is %s, want %s", got, inner)
	}
	if got, want := fmt.Sprintf("%x", rows.code()), "31db"+inner+"ffca75e4"; got != want {
		t.Errorf("the outer loop is %s, want %s", got, want)
	}
	if got := rows.Count(regexp.MustCompile("MUL|row")); got != 5 {
		t.Errorf("%d instructions match, want four products and a jump", got)
	}
	for block, want := range map[string]string{"set out": "no loop", "add up": "no block"} {
		if _, err := k.LoopAround(block); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("block %q: got the error %v, want %q", block, err, want)
		}
	}
	if _, err := Read("testdata/sums", "sums", cpufeat.AVX512); err == nil {
		t.Error("a function that is not there has been read")
	}

	if !Installed() {
		t.Skip("llvm-mca is not installed")
	}
	if got, err := columns.Cycles("znver3"); got != 2 {
		t.Errorf("four products on two ports take %v cycles (%v), want 2", got, err)
	}
}
