package sim

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/escape"
)

// A jsonWriter writes a value piece by piece, with the bytes that package json gives it when it
// indents by two spaces. That package would hold the whole text in memory, several times over.
type jsonWriter struct {
	*bufio.Writer // which keeps the first error
	depth         int
	empty         bool // the innermost object or list has nothing yet
}

func writeJSON(w io.Writer, write func(*jsonWriter)) error {
	j := &jsonWriter{Writer: bufio.NewWriter(w)}
	write(j)
	j.raw("\n")
	return j.Flush()
}

func (j *jsonWriter) raw(text string) { _, _ = j.WriteString(text) }

// failed reports whether further writing is in vain.
func (j *jsonWriter) failed() bool {
	_, err := j.Write(nil)
	return err != nil
}

func (j *jsonWriter) newLine() {
	j.raw("\n")
	j.raw(strings.Repeat(" ", 2*j.depth))
}

// element starts the next value of a list.
func (j *jsonWriter) element() *jsonWriter {
	if !j.empty {
		j.raw(",")
	}
	j.empty = false
	j.newLine()
	return j
}

// key starts the next value of an object.
func (j *jsonWriter) key(name string) *jsonWriter {
	j.element().text(name)
	j.raw(": ")
	return j
}

func (j *jsonWriter) object(members func()) { j.nest("{", members, "}") }

func writeList[T any](j *jsonWriter, values []T, write func(*jsonWriter, T)) {
	j.nest("[", func() {
		for i := 0; i < len(values) && !j.failed(); i++ {
			write(j.element(), values[i])
		}
	}, "]")
}

func (j *jsonWriter) nest(opening string, contents func(), closing string) {
	j.raw(opening)
	j.depth, j.empty = j.depth+1, true
	contents()
	if j.depth--; !j.empty {
		j.newLine()
	}
	j.empty = false
	j.raw(closing)
}

func (j *jsonWriter) text(s string) {
	quoted, _ := json.Marshal(s) // a string cannot fail
	j.raw(escape.Line(string(quoted)))
}

// optionalText leaves out a member whose text is empty.
func (j *jsonWriter) optionalText(key, s string) {
	if s != "" {
		j.key(key).text(s)
	}
}

// optionalFlag leaves out a member that is false.
func (j *jsonWriter) optionalFlag(key string, set bool) {
	if set {
		j.key(key).flag(set)
	}
}

func (j *jsonWriter) flag(set bool) { j.raw(strconv.FormatBool(set)) }

func (j *jsonWriter) integer(n int64) { j.raw(strconv.FormatInt(n, 10)) }

// number writes null unless x is finite.
func (j *jsonWriter) number(x float64) {
	switch size := math.Abs(x); {
	case !(size <= math.MaxFloat64):
		j.raw("null")
	case size == 0 || 1e-6 <= size && size < 1e21:
		_, _ = j.Write(strconv.AppendFloat(j.AvailableBuffer(), x, 'f', -1, 64))
	default:
		j.raw(strings.Replace(strconv.FormatFloat(x, 'e', -1, 64), "e-0", "e-", 1))
	}
}
