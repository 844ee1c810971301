package main

import (
	"encoding/xml"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestControlCharactersInNamesAreEscaped(t *testing.T) {
	const escaped, raw = `a\u202eb\u2028c\ufffe`, "a\u202eb\u2028c\ufffe"
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("m.toml", []byte(strings.ReplaceAll(`
title = "NAME \u001b[2J"
run = { horizon = 20, replications = 3 }
station = [{ name = "NAME", servers = 1 }, { name = "plain", servers = 1 }]
[[class]]
name = "NAME"
arrivals = { dist = "exp", mean = 1 }
enter = "NAME"
service = { "NAME" = 2, plain = 0.5 }
route."NAME" = { plain = 1 }
[sweep]
'station."`+raw+`".servers' = [1, 2]
`, "NAME", escaped)), 0o600))
	var page []byte
	for _, line := range []string{
		"run m.toml --out a.lsr --report page.html", "run m.toml --json", "run m.toml --trace 0", "run m.toml --trace 0 --json", "merge a.lsr",
		"run m.toml --precision 50% --replications 40", "check m.toml", "check m.toml --json",
	} {
		_, stdout, stderr := lockstep(t, line)
		page, _ = os.ReadFile("page.html")
		for _, output := range []string{stdout + stderr, string(page)} {
			if strings.ContainsAny(output, "\u202e\u2028\ufffe\x1b") || !strings.Contains(output, escaped) {
				t.Fatalf("%s: got %+.3000q", line, output)
			}
		}
	}

	drawings := regexp.MustCompile(`(?s)<svg.*?</svg>`).FindAll(page, -1)
	for _, drawing := range drawings {
		testkit.Must(t, xml.Unmarshal(drawing, new(struct{})))
	}
	_, table, _ := lockstep(t, "run m.toml")
	if rows := strings.Split(table, "\n"); len(drawings) == 0 || strings.LastIndex(rows[0], " 1 ") != strings.Index(rows[1], " estimate") {
		t.Errorf("there are %d drawings, and the table is\n%s", len(drawings), table)
	}
	if _, csv, _ := lockstep(t, "run m.toml --csv"); !strings.Contains(csv, "station."+raw+".wait") {
		t.Errorf("the CSV has changed the name: %.300q", csv)
	}
}
