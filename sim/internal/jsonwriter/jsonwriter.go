// Package jsonwriter writes JSON piece by piece.
//
// It writes the same bytes as package encoding/json does with an indent of two spaces, except that
// a float that is not finite is null, and strings also pass through [escape.Line].
// That package would hold the whole text in memory, several times over, and results can take gigabytes.
package jsonwriter

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/escape"
)

// A Writer writes one JSON value. Errors are kept until the end.
type Writer struct {
	out   *bufio.Writer // which keeps the first error
	depth int
	empty bool // the innermost object or list has no member yet
}

// Write calls write to produce one value, and ends the line.
func Write(w io.Writer, write func(*Writer)) error {
	j := &Writer{out: bufio.NewWriter(w)}
	write(j)
	j.Raw("\n")
	return j.out.Flush()
}

// Raw writes text as it is.
func (j *Writer) Raw(text string) { _, _ = j.out.WriteString(text) }

// Failed reports whether a write has failed, so that the caller can stop early.
func (j *Writer) Failed() bool {
	_, err := j.out.Write(nil)
	return err != nil
}

func (j *Writer) newLine() {
	j.Raw("\n")
	j.Raw(strings.Repeat(" ", 2*j.depth))
}

// element starts the next value of a list, or the next member of an object.
func (j *Writer) element() *Writer {
	if !j.empty {
		j.Raw(",")
	}
	j.empty = false
	j.newLine()
	return j
}

// Key starts the next member of an object. The caller writes its value.
func (j *Writer) Key(name string) *Writer {
	j.element().Text(name)
	j.Raw(": ")
	return j
}

// Object writes an object, whose members the function writes.
func (j *Writer) Object(members func()) { j.nest("{", members, "}") }

// List writes a list, by calling write for each of the values.
func List[T any](j *Writer, values []T, write func(*Writer, T)) {
	j.nest("[", func() {
		for i := 0; i < len(values) && !j.Failed(); i++ {
			write(j.element(), values[i])
		}
	}, "]")
}

func (j *Writer) nest(opening string, contents func(), closing string) {
	j.Raw(opening)
	j.depth, j.empty = j.depth+1, true
	contents()
	j.depth--
	if !j.empty {
		j.newLine()
	}
	j.empty = false
	j.Raw(closing)
}

// Text writes a string.
func (j *Writer) Text(s string) {
	quoted, _ := json.Marshal(s) // a string cannot fail
	j.Raw(escape.Line(string(quoted)))
}

// OptionalText writes a member, unless s is empty.
func (j *Writer) OptionalText(key, s string) {
	if s != "" {
		j.Key(key).Text(s)
	}
}

// OptionalBool writes a member, unless it would be false.
func (j *Writer) OptionalBool(key string, set bool) {
	if set {
		j.Key(key).Bool(set)
	}
}

// Bool writes true or false.
func (j *Writer) Bool(set bool) { j.Raw(strconv.FormatBool(set)) }

// Int writes an integer.
func (j *Writer) Int(n int64) { j.Raw(strconv.FormatInt(n, 10)) }

// Float writes x, or null unless x is finite.
func (j *Writer) Float(x float64) {
	switch size := math.Abs(x); {
	case !(size <= math.MaxFloat64):
		j.Raw("null")
	case size == 0 || 1e-6 <= size && size < 1e21:
		_, _ = j.out.Write(strconv.AppendFloat(j.out.AvailableBuffer(), x, 'f', -1, 64))
	default:
		j.Raw(strings.Replace(strconv.FormatFloat(x, 'e', -1, 64), "e-0", "e-", 1))
	}
}
