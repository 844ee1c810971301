package docs

// The README and each guide run as one bash script, which starts in a fresh copy of the
// working tree. A fenced block's role follows from its language, or from a directive in an
// HTML comment just above it:
//
//	```sh                           commands, which must succeed
//	```text                         what the commands before it print, on stdout and stderr
//	<!-- numbers vary -->           the same, but any number matches any other, as timings need
//	<!-- file: NAME -->             append the block to that file
//	<!-- file: NAME above TEXT -->  insert it before the first TEXT in that file
//	<!-- not run: REASON -->        skip the block
//
// Any other block is an error, so that no example goes untested by accident.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// A script is the blocks of one page, translated to bash. It saves the output of each
// sh block in the folder $OUTPUTS, in a file named after the block's line.
type script struct {
	source   strings.Builder
	commands []command
	files    map[string]string // the contents so far of each file that the page writes
}

// A command is an sh block, with the text block that shows its output, if there is one.
type command struct {
	codeBlock
	shown *codeBlock
}

func translate(blocks []codeBlock) (*script, error) {
	s := &script{files: map[string]string{}}
	for _, block := range blocks {
		if err := s.add(block); err != nil {
			return nil, fmt.Errorf("line %d: %w", block.line, err)
		}
	}
	return s, nil
}

func (s *script) add(block codeBlock) error {
	directive, argument, _ := strings.Cut(block.directive, ": ")
	switch {
	case directive == "not run" && argument != "": // skipped
	case directive == "file" && argument != "":
		return s.addToFile(argument, block.text)
	case block.language == "sh" && directive == "":
		fmt.Fprintf(&s.source, "{\n%s} >\"$OUTPUTS/%d\" 2>&1\n", block.text, block.line)
		s.commands = append(s.commands, command{codeBlock: block})
	case block.language == "text" && (directive == "" || directive == "numbers vary"):
		last := len(s.commands) - 1
		if last < 0 || s.commands[last].shown != nil {
			return errors.New("this output follows no sh block")
		}
		s.commands[last].shown = &block
	default:
		return errors.New("put <!-- file: NAME --> or <!-- not run: REASON --> above this block")
	}
	return nil
}

// addToFile makes the script write text into a file. The destination is "NAME", to append
// text, or "NAME above TEXT", to insert it before TEXT.
func (s *script) addToFile(destination, text string) error {
	name, marker, inserts := strings.Cut(destination, " above ")
	old := s.files[name]
	switch {
	case !inserts:
		s.files[name] = old + text
	case strings.Contains(old, marker):
		s.files[name] = strings.Replace(old, marker, text+marker, 1)
	default:
		return fmt.Errorf("%s does not contain %q", name, marker)
	}
	fmt.Fprintf(&s.source, "mkdir -p %s\ncat >%s <<'END_OF_FILE'\n%sEND_OF_FILE\n", path.Dir(name), name, s.files[name])
	return nil
}

var (
	isaName = regexp.MustCompile(`\b(avx512|avx2|neon|go)\b`)
	number  = regexp.MustCompile(`\d+(\.\d+)?`)
)

// matches reports whether output is what a text block shows. It ignores blank lines, the
// amount of space between words, and which ISA is named. In the block, a line "…" stands
// for any number of lines, and "…" within a line for any part of that line.
func matches(shown codeBlock, output string) bool {
	normalize := func(text string) (lines []string) {
		text = isaName.ReplaceAllString(text, "ISA")
		if shown.directive == "numbers vary" {
			text = number.ReplaceAllString(text, "0")
		}
		for line := range strings.Lines(text) {
			if words := strings.Fields(line); len(words) > 0 {
				lines = append(lines, strings.Join(words, " ")+"\n")
			}
		}
		return lines
	}
	var pattern strings.Builder
	for _, line := range normalize(shown.text) {
		if line == "…\n" {
			pattern.WriteString(`(.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*"))
		}
	}
	return regexp.MustCompile(`\A` + pattern.String() + `\z`).MatchString(strings.Join(normalize(output), ""))
}

func TestMatches(t *testing.T) {
	const output = "metric  estimate\nwait    1.5\n\nqueue   20\nin lanes (avx512)\n"
	for _, c := range []struct {
		directive, shown string
		want             bool
	}{
		{"", "metric estimate\nwait 1.5\nqueue 20\nin lanes (go)\n", true},
		{"", "…\nqueue 20\nin …\n", true},
		{"", "…\nqueue 21\n…\n", false},
		{"", "metric estimate\nwait 1.5\n", false},
		{"", "metric …\nqueue 20\n…\n", false},
		{"", "…\nas scalar Go\n", false},
		{"numbers vary", "…\nqueue 3.25\n…\n", true},
		{"numbers vary", "…\nline 20\n…\n", false},
	} {
		if got := matches(codeBlock{directive: c.directive, text: c.shown}, output); got != c.want {
			t.Errorf("%q with the directive %q: got %v", c.shown, c.directive, got)
		}
	}
}

func TestUntestedBlocksAreErrors(t *testing.T) {
	for _, source := range []string{
		"```go\nx := 1\n```\n",
		"<!-- not run -->\n```sh\nsbatch\n```\n",
		"```text\n1\n```\n",
		"```sh\necho 1\n```\n```text\n1\n```\n```text\n2\n```\n",
		"<!-- file: main.go above func main -->\n```go\nvar x int\n```\n",
	} {
		if _, err := translate(parsePage([]byte(source)).blocks); err == nil {
			t.Errorf("%q is accepted", source)
		}
	}
}

// readScripts translates the README and the guides, and returns their scripts by path.
func readScripts(t *testing.T) map[string]*script {
	scripts := map[string]*script{}
	for name, p := range readPages(t) {
		if name == "README.md" || path.Dir(name) == "docs/guide" {
			s, err := translate(p.blocks)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			scripts[name] = s
		}
	}
	return scripts
}

func TestEveryGuideShowsAnOutput(t *testing.T) {
	for name, s := range readScripts(t) {
		if !slices.ContainsFunc(s.commands, func(c command) bool { return c.shown != nil }) {
			t.Errorf("%s has no command with its output", name)
		}
	}
}

func TestExamplesRunAsShown(t *testing.T) {
	if !testkit.Full() {
		t.Skip("it generates and builds programs; set LOCKSTEP_TEST_FULL=1")
	}
	environment := installCommand(t)
	files := repositoryFiles(t)
	// The pages take turns in one folder. "go tool" ignores -trimpath, so it would compile the
	// generator again for every other path.
	folder := t.TempDir()
	for name, s := range readScripts(t) {
		t.Run(path.Base(name), func(t *testing.T) {
			outputs := t.TempDir()
			bash := exec.CommandContext(t.Context(), "bash", "-e", "-o", "pipefail", "-c", s.source.String())
			bash.Dir = copyRepository(t, files, folder)
			bash.Env = slices.Concat(environment, []string{"OUTPUTS=" + outputs})
			shellOutput, failure := bash.CombinedOutput()

			var lastLine int
			var lastOutput []byte
			for _, c := range s.commands {
				output, err := os.ReadFile(filepath.Join(outputs, strconv.Itoa(c.line)))
				if failure != nil && errors.Is(err, fs.ErrNotExist) {
					break // the script failed before this block
				}
				testkit.Must(t, err)
				lastLine, lastOutput = c.line, output
				if c.shown != nil && !matches(*c.shown, string(output)) {
					t.Errorf("%s:%d: the real output is\n%s", name, c.shown.line, output)
				}
			}
			if failure != nil {
				t.Errorf("%s:%d: %v\n%s%s", name, lastLine, failure, lastOutput, shellOutput)
			}
		})
	}
}

// installCommand builds lockstep once for all pages. It returns the environment of their
// scripts, in which lockstep is on the PATH and Go does not use the network.
func installCommand(t *testing.T) []string {
	// The tutorial's "go mod tidy" needs the modules that our dependencies' tests import.
	// This fetches any that the module cache lacks. Whether go.mod is tidy does not matter here.
	fetch := exec.CommandContext(t.Context(), "go", "mod", "tidy", "-diff")
	if output, err := fetch.CombinedOutput(); err != nil {
		t.Logf("go mod tidy -diff: %v\n%s", err, output)
	}

	bin := t.TempDir()
	environment := append(os.Environ(),
		"GOBIN="+bin, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"),
		"GOGC=400", // saves the compiler and the generator some time
		"GOPROXY=off", "GOSUMDB=off", "GOWORK=off",
		// With these flags, the copy of the working tree shares the original's entries in the build cache.
		"GOFLAGS="+os.Getenv("GOFLAGS")+" -trimpath -buildvcs=false",
	)
	install := exec.CommandContext(t.Context(), "go", "install", "../cmd/lockstep")
	install.Env = environment
	if output, err := install.CombinedOutput(); err != nil {
		t.Fatalf("go install: %v\n%s", err, output)
	}
	return environment
}

// copyRepository empties folder, and copies files into its subfolder lockstep, which it
// returns. A page may write in that clone and beside it.
func copyRepository(t *testing.T, files []string, folder string) string {
	testkit.Must(t, os.RemoveAll(folder))
	clone := filepath.Join(folder, "lockstep")
	for _, name := range files {
		contents, err := fs.ReadFile(repository, name)
		testkit.Must(t, err)
		destination := filepath.Join(clone, name)
		testkit.Must(t, os.MkdirAll(filepath.Dir(destination), 0o777))
		testkit.Must(t, os.WriteFile(destination, contents, 0o777))
	}
	return clone
}
