package tree

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// MaxDepth is the deepest that tables and lists may be nested.
const MaxDepth = 16

// A key in the first keywordLevels levels of a model file is always a keyword of the format, and never
// the name of a station or class. Such keys are put in lower case as they are read, so that
// [class.service] belongs to the [[Class]] above it.
const keywordLevels = 2

// An origin says how a table or list was created. By the rules of TOML, that decides what may add to
// it later.
type origin uint8

const (
	byValue  origin = iota // as in a = {} or a = [], to which nothing may add
	byPath                 // as the a of [a.b]
	byDots                 // as the a of a.b = 1
	byHeader               // as [a] or [[a]]
)

// A Document is a parsed file.
type Document struct {
	Root *Node
	// Warnings are about what is valid TOML, but may not mean what its writer intended.
	Warnings []textfile.Error
}

// An entry identifies a key in a table.
type entry struct {
	table *Node
	key   string
}

// A builder builds a Document from the expressions of the TOML parser.
type builder struct {
	Document
	parser   unstable.Parser
	text     string
	setting  string          // the setting from which text comes, or empty for a file
	newlines []int           // the offset of each line end in text
	entries  map[entry]*Node // an index of all keys, so that a look-up need not scan a table
}

// Parse reads a model file whose lines end in "\n". An error is a [*textfile.Error]. Unlike TOML, it
// accepts true, false and inf in any letter case, and puts the keys of the top two levels in lower case.
func Parse(text string) (Document, error) {
	if !strings.HasSuffix(text, "\n") {
		text += "\n" // so that the last line gives the same errors as any other
	}
	d, err := parse(text, "")
	if err != nil {
		if lowered := lowerLiterals(text); lowered != text {
			return parse(lowered, "")
		}
	}
	return d, err
}

// parse parses text with TOML's own syntax for values. The argument setting is the --set flag from which
// text comes, or empty for a file. Only a file's keywords are put in lower case.
func parse(text, setting string) (Document, error) {
	b := builder{text: text, setting: setting, entries: map[entry]*Node{}}
	b.Root = &Node{}
	for i := range len(text) {
		if text[i] == '\n' {
			b.newlines = append(b.newlines, i)
		}
	}
	b.parser.Reset([]byte(text))
	table, depth := b.Root, 0
	for b.parser.NextExpression() {
		var err error
		if e := b.parser.Expression(); e.Kind == unstable.KeyValue {
			err = b.assign(table, depth, e)
		} else {
			table, depth, err = b.open(e)
		}
		if err != nil {
			return Document{}, err
		}
	}
	if bad, ok := errors.AsType[*unstable.ParserError](b.parser.Error()); ok {
		// The highlight is a subslice of the parser's data, so its capacity gives its offset.
		offset := min(max(cap(b.parser.Data())-cap(bad.Highlight), 0), len(text))
		return Document{}, textfile.Errorf(b.place(offset).Line, "%s", explain(text, offset, bad.Message))
	}
	return b.Document, b.parser.Error()
}

func (b *builder) place(offset int) Place {
	before, _ := slices.BinarySearch(b.newlines, offset)
	return Place{Line: before + 1, Offset: offset, Setting: b.setting}
}

// key returns the parts of the dotted key of e, which is in a table at the given depth, and the place
// of the last part. It puts keywords in lower case; see keywordLevels.
func (b *builder) key(e *unstable.Node, depth int) (parts []string, at Place, err error) {
	for it := e.Key(); it.Next(); depth++ {
		part := string(it.Node().Data)
		at = b.place(int(it.Node().Raw.Offset))
		if depth >= MaxDepth {
			return nil, at, tooDeep(at)
		}
		if depth < keywordLevels && b.setting == "" && !strings.Contains(part, ".") {
			part = strings.ToLower(part)
		}
		parts = append(parts, part)
	}
	return parts, at, nil
}

func tooDeep(at Place) error {
	return textfile.Errorf(at.Line, "tables and lists are nested more than %d deep, which no model needs; remove some levels", MaxDepth)
}

// repeated returns the error for a key at the place at, which already has the value first.
func repeated(key string, first *Node, at Place) error {
	where := " on line " + strconv.Itoa(first.Line)
	if at.Setting != "" {
		where = ""
	}
	return textfile.Errorf(at.Line, "%s is already given%s (letter case does not count in keywords); keep one", nearest.Quote(key), where)
}

func (b *builder) add(table *Node, key string, value *Node) *Node {
	table.Keys, table.Items = append(table.Keys, key), append(table.Items, value)
	b.entries[entry{table, key}] = value
	return value
}

// open returns the table that a header such as [a.b] or [[a]] starts, and its depth.
func (b *builder) open(e *unstable.Node) (*Node, int, error) {
	parts, at, err := b.key(e, 0)
	if err != nil {
		return nil, 0, err
	}
	table := b.Root
	for i, part := range parts {
		last := i == len(parts)-1
		appends := last && e.Kind == unstable.ArrayTable
		n := b.entries[entry{table, part}]
		switch {
		case n == nil && appends:
			n = b.add(table, part, &Node{Place: at, Kind: List, createdBy: byHeader})
		case n == nil:
			n = b.add(table, part, &Node{Place: at, createdBy: byPath})
		case n.createdBy != byValue && last && appends != (n.Kind == List):
			return nil, 0, textfile.Errorf(at.Line, "%s has single brackets in one place and double ones in another (line %d); write them alike",
				nearest.Quote(part), n.Line)
		case n.createdBy == byValue, last && !appends && n.createdBy != byPath:
			return nil, 0, repeated(part, n, at)
		}
		if appends {
			n.Items = append(n.Items, &Node{Place: at})
		}
		table = n
		if n.Kind == List {
			table = n.Items[len(n.Items)-1]
		}
	}
	table.createdBy = byHeader
	return table, len(parts), nil
}

// assign adds a key with its value to a table.
func (b *builder) assign(table *Node, depth int, e *unstable.Node) error {
	parts, at, err := b.key(e, depth)
	if err != nil {
		return err
	}
	last := len(parts) - 1
	for i, part := range parts {
		switch n := b.entries[entry{table, part}]; {
		case n != nil && (i == last || n.createdBy != byDots):
			return repeated(part, n, at)
		case n != nil:
			table = n
		case i < last:
			table = b.add(table, part, &Node{Place: at, createdBy: byDots})
		}
	}
	value, err := b.value(e.Value(), depth+len(parts), at)
	b.add(table, parts[last], value)
	return err
}

// value converts a value of the parser to a Node. The parser gives a list no place, so a list gets at,
// the place of what precedes it.
func (b *builder) value(e *unstable.Node, depth int, at Place) (n *Node, err error) {
	if e.Raw.Length > 0 {
		at = b.place(int(e.Raw.Offset))
	}
	if depth > MaxDepth {
		return nil, tooDeep(at)
	}
	n = &Node{Place: at, Kind: Other, Text: string(e.Data)}
	switch e.Kind {
	case unstable.String:
		n.Kind = Text
	case unstable.Bool:
		n.Kind = Bool
	case unstable.Integer, unstable.Float:
		n.Kind = Number
		if n.Number, err = parseNumber(n.Text); err != nil {
			err = textfile.Errorf(at.Line, "the number %s is out of range; use a smaller one", nearest.Quote(n.Text))
		}
	case unstable.InlineTable:
		n.Kind = Table
		for it := e.Children(); err == nil && it.Next(); {
			err = b.assign(n, depth, it.Node())
		}
	case unstable.Array:
		n.Kind = List
		for it := e.Children(); it.Next(); {
			item, err := b.value(it.Node(), depth+1, at)
			if err != nil {
				return nil, err
			}
			n.Items, at = append(n.Items, item), item.Place
		}
		b.warnOfDecimalCommas(n)
	}
	return n, err
}

func parseNumber(literal string) (float64, error) {
	if n, err := strconv.ParseUint(literal, 0, 64); err == nil {
		return float64(n), nil
	}
	if strings.HasSuffix(literal, "nan") {
		literal = "nan"
	}
	return strconv.ParseFloat(strings.ReplaceAll(literal, "_", ""), 64)
}
