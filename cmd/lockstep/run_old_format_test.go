package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// The files testdata/format1.* stand for files that users already have, and must never be regenerated.
// To resume from one, a run needs the same digest, metrics and random numbers as the run that wrote
// it.
func TestResultFilesOfFormat1StillOpen(t *testing.T) {
	const line = "run testdata/format1.toml --csv --each --replications 3"
	saved := filepath.Join(t.TempDir(), "old.lsr")
	testkit.Must(t, os.WriteFile(saved, []byte(contents(t, "testdata/format1.lsr")), 0o600))
	output := func(line string, ofFormat1 bool) string {
		status, stdout, stderr := lockstep(t, line)
		if status != 0 || strings.Contains(stderr, "warning: a result file of format 1 lacks") != ofFormat1 {
			t.Fatalf("%s: status %d, and on standard error %q", line, status, stderr)
		}
		return stdout
	}
	// The counts of unfinished customers are the last columns, and the old file has none.
	fresh := regexp.MustCompile(`(?m)(,[^,\n]*){3}$`).ReplaceAllString(output(line, false), "")
	if old := output("merge --csv --each "+saved, true); strings.Count(old, "\n") != 3 || !strings.HasPrefix(fresh, old) {
		t.Errorf("the file has\n%s\nand a run gives\n%s", old, fresh)
	}
	if resumed := output(line+" --out "+saved, true); resumed != fresh {
		t.Errorf("carrying on gives\n%s\nwant\n%s", resumed, fresh)
	}

	// A file of format 1 keeps its format when new shards are merged into it. It cannot be merged into a file
	// of format 2, which needs data that format 1 lacks.
	shard, whole := filepath.Join(t.TempDir(), "shard.lsr"), filepath.Join(t.TempDir(), "whole.lsr")
	output("run testdata/format1.toml --replications 4 --out "+shard, false)
	output("merge "+shard+" --out "+whole, false)
	if status, _, stderr := lockstep(t, "merge "+saved+" --out "+whole); status != 2 || !strings.Contains(stderr, "has format 2, which needs more") {
		t.Errorf("status %d, and on standard error %q", status, stderr)
	}
	output("merge "+shard+" --out "+saved, false)
	if grown := output("merge --csv --each "+saved, true); strings.Count(grown, "\n") != 5 || !strings.HasPrefix(grown, fresh) {
		t.Errorf("the file has come to have\n%s", grown)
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
