package tokens

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func digestOf(t *testing.T, text string) string {
	digest, err := Digest(fstest.MapFS{"p.go": {Data: []byte(text)}}, []string{"p.go"})
	if err != nil {
		t.Fatal(err)
	}
	return digest
}

func TestWhatCountsAsAChange(t *testing.T) {
	const file = "package p\n\n//lockstep:unify\nfunc f(a, b int) int { return a + b + len(\"x // y\") }\n"
	for _, c := range []struct {
		old, new string
		same     bool
	}{
		{"package p", "// Package p is new.\npackage p // it is", true},
		{"\n", "\r\n", true},
		{"a + b", "a /* first */ +\n\tb", true},
		{"b int) int { ", "b int,\n) int {\n", true},
		{" }", " // done\n}", true},
		{"a + b", "a - b", false},
		{"return a", "return\na", false},
		{"x // y", "x // z", false},
		{"a, b int", "ab int", false},
		{"package p", "//go:build arm64\n\npackage p", false},
		{"package p", "// +build ignore\n\npackage p", false},
		{"unify\n", "unify\n//lockstep:shared b\n", false},
	} {
		if same := digestOf(t, strings.ReplaceAll(file, c.old, c.new)) == digestOf(t, file); same != c.same {
			t.Errorf("with %q for %q, the tokens are the same: %v", c.new, c.old, same)
		}
	}
}

func TestLines(t *testing.T) {
	if got := Lines([]byte("// A comment.\npackage p\n\n/*\n */var x int\n")); !slices.Equal(got, []int{2, 2, 2, 5, 5, 5, 5}) {
		t.Errorf("got %v", got)
	}
}
