package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testkit"
)

// The two files stand for those that users have, and must never be written anew. To
// carry on, a run needs the same digest, metrics and random numbers as the first.
func TestANetworksFilesOfFormat1StillOpen(t *testing.T) {
	const line = "run testdata/format1.toml --csv --each --replications 3"
	saved := filepath.Join(t.TempDir(), "old.lsr")
	testkit.Must(t, os.WriteFile(saved, []byte(contents(t, "testdata/format1.lsr")), 0o600))
	old, fresh := succeed(t, "merge --csv --each "+saved), succeed(t, line)
	if strings.Count(old, "\n") != 3 || !strings.HasPrefix(fresh, old) {
		t.Errorf("the file has\n%s\nand a run gives\n%s", old, fresh)
	}
	if resumed := succeed(t, line+" --out "+saved); resumed != fresh {
		t.Errorf("carrying on gives\n%s\nwant\n%s", resumed, fresh)
	}
}

func TestAnOutputMayNotReplaceTheSamples(t *testing.T) {
	const samples = "x\n1\n2\n"
	withTill(t)
	testkit.Must(t, os.WriteFile("x.csv", []byte(samples), 0o600))
	status, _, stderr := lockstep(t, "run till.toml --set class.shopper.service.till={dist=empirical,file=x.csv,column=x} --csv=x.csv")
	if status != 2 || !strings.Contains(stderr, "x.csv is also the input") || contents(t, "x.csv") != samples {
		t.Errorf("status %d, and on standard error %q", status, stderr)
	}
}
