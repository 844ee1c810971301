package unify_test

import (
	"errors"
	"fmt"
	"go/scanner"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/unify"
)

var wantComment = regexp.MustCompile(`// want (.*)|/\* want (.*) \*/`)

// wanted returns the text of the module's "want" comments, by "file.go:line". Such a comment gives a
// part of the message that its line must get.
func (m module) wanted(t *testing.T) map[string]string {
	wanted := map[string]string{}
	must(t, filepath.WalkDir(m.dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		text, err := os.ReadFile(path)
		for i, line := range strings.Split(string(text), "\n") {
			if match := wantComment.FindStringSubmatch(line); match != nil {
				wanted[fmt.Sprint(filepath.Base(path), ":", i+1)] = match[1] + match[2]
			}
		}
		return err
	}))
	return wanted
}

// expect checks that each line with a "want" comment gets a message that contains the comment's text,
// and that no other line gets a message.
func (m module) expect(t *testing.T, messages scanner.ErrorList) {
	wanted := m.wanted(t)
	found := map[string]bool{}
	for _, message := range messages {
		place := fmt.Sprint(filepath.Base(message.Pos.Filename), ":", message.Pos.Line)
		if want, ok := wanted[place]; !ok || message.Pos.Column == 0 {
			t.Errorf("%s:%d: got %q, want nothing", place, message.Pos.Column, message.Msg)
		} else if strings.Contains(message.Msg, want) {
			found[place] = true
		} else {
			t.Logf("%s also has %q", place, message.Msg)
		}
	}
	for place, want := range wanted {
		if !found[place] {
			t.Errorf("%s: no message has %q", place, want)
		}
	}
}

// expectRejection checks that generation fails with the messages in the module's "want" comments, that
// each message suggests an alternative, and that no file is written. It returns the messages.
func (m module) expectRejection(t *testing.T) []*scanner.Error {
	err := m.generate()
	messages, ok := errors.AsType[scanner.ErrorList](err)
	if !ok {
		t.Fatalf("got the error %v, want messages about the source", err)
	}
	m.expect(t, messages)
	for _, message := range messages {
		if strings.HasPrefix(message.Msg, "cannot unify") && !strings.Contains(message.Msg, "; ") {
			t.Errorf("%v does not say what to write instead", message)
		}
	}
	if written, _ := fs.Glob(os.DirFS(m.dir), "*/lockstep_*"); written != nil {
		t.Errorf("generation failed, but wrote %v", written)
	}
	return messages
}

func TestCodeOutsideTheSubsetIsRejected(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "rejected")
	m.expectRejection(t)
}

func TestNamesThatClash(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "clash/clash.go", `package clash

//lockstep:unify
func Step() {} // want rename one of them

var StepLanes int

type Model struct{ n int }

//lockstep:unify
func (m *Model) Lane() int { return m.n } // want already has a method Lane
`)
	m.expectRejection(t)
}

func TestShadowingInExcludedFilesIsRejected(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "shop/shop.go", `package shop

type Base struct{ price int }

func (b *Base) Cost() int { return b.price }

type Shop struct{ Base }

//lockstep:unify
func (s *Shop) Bill() int { return max(s.Cost(), 1) }
`)
	m.write(t, "shop/shop_arm64.go", `package shop

func (s *Shop) Cost() int { return 2 } // want would hide
`)
	m.write(t, "shop/shop_test.go", `package shop

type fake struct{}

func (fake) Cost() int { return 0 }

func max(a, b int) int { return b } // want would hide
`)
	m.expectRejection(t)
}

func TestExcludedFilesAreFoundUnderADirectoryWithBrackets(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "shop/shop.go", "package shop\n\n//lockstep:unify\nfunc Bill(n int) int { return n }\n")
	m.write(t, "shop/shop_test.go", "package shop\n\n/* want does not read tests */ //lockstep:unify\nfunc inTest() {}\n")
	moved := module{dir: filepath.Join(t.TempDir(), "copy[1]")}
	must(t, os.CopyFS(moved.dir, os.DirFS(m.dir)))
	moved.expectRejection(t)
}

func TestCgoIsRejectedOnlyInThePackageItself(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "shop/shop.go", "package shop\n\n//lockstep:unify\nfunc Bill(n int) int { return n }\n")
	m.write(t, "shop/native.go", "package shop // want uses cgo\n\nimport \"C\"\n")
	m.write(t, "shop/tool.go", "//go:build ignore\n\npackage main\n\nimport \"C\"\n")
	m.expectRejection(t)
}

func TestExplain(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "explained")
	output, err := unify.Generate(m.dir, unify.Options{}, "./...")
	must(t, err)
	m.expect(t, output.Explain())
}

func TestExplainPointsAtAnUnbufferedVariate(t *testing.T) {
	t.Parallel()
	for _, draw := range []string{"Exponential(1)", "Normal(0, 1)"} {
		m := newModule(t)
		m.write(t, "draw.go", `package scratch

import "github.com/lockstep/lockstep/random"

//lockstep:unify
func Draw(s random.Stream) float64 { return s.`+draw+" }\n")
		output, err := unify.Generate(m.dir, unify.Options{}, ".")
		must(t, err)
		if notes := output.Costliest(); len(notes) != 1 || !strings.Contains(fmt.Sprint(notes[0]), "this line computes logarithms or powers") {
			t.Errorf("%s: got the advice %v", draw, notes)
		}
	}
}

func TestCopiesThatAreChangedAndDropped(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "copied")
	output, err := unify.Generate(m.dir, unify.Options{}, "./...")
	must(t, err)
	m.expect(t, output.Warnings())
}

func TestTheCommandWarnsOfACopyInAModelThatIsNotMarked(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "copied")
	for flags, fails := range map[string]bool{"-check": false, "-check -strict": true} {
		output, err := m.run(t, append(strings.Fields("tool unify "+flags), "./copied")...)
		if (err != nil) != fails || !regexp.MustCompile(`copied.go:\d+:9: warning: v is a copy of an element of m.stations`).MatchString(output) {
			t.Errorf("%s: got %v and %.300q", flags, err, output)
		}
	}
}
