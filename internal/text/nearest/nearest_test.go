package nearest

import (
	"strings"
	"testing"
)

func TestHint(t *testing.T) {
	valid := []string{"desk", "café", "specialist"}
	for name, want := range map[string]string{
		"dsek":                     `did you mean "desk"?`,
		"spec":                     `did you mean "specialist"?`,
		"DESK":                     `did you mean "desk"? Letter case counts in names`,
		"cafe\u0301":               `did you mean "café"? The accents are encoded differently, "cafe\u0301" against "caf\u00e9"; copy the name from one place to the other`,
		"d\u0435sk":                `did you mean "desk"? That is "desk", and not "d\u0435sk"`,
		"warehouse":                `use "desk", "café" or "specialist"`,
		strings.Repeat("x", 1<<20): `use "desk", "café" or "specialist"`,
	} {
		if got := Hint(name, valid); got != want {
			t.Errorf("%s:\n got %s\nwant %s", Quote(name), got, want)
		}
	}
}

func TestHintListsOnlyAFew(t *testing.T) {
	valid := append(strings.Split("abcdefghijklmnopq", ""), "wash")
	if got, want := Hint("warehouse", valid), `the nearest is "wash"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestQuoteCutsBetweenCharacters(t *testing.T) {
	if got, want := Quote(strings.Repeat("é", 100)), `"`+strings.Repeat("é", maxShown)+`..."`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
