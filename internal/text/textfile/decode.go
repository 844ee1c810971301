package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const mark = "\ufeff"

// A wide encoding has several bytes for every character.
type wide struct {
	encoding.Encoding
	name, mark string
}

var (
	utf16Little = wide{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", "\xff\xfe"}
	utf16Big    = wide{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", "\xfe\xff"}
	// UTF-32 is first, as one of its marks begins with one of UTF-16's.
	wides = []wide{
		{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32", "\xff\xfe\x00\x00"},
		{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32", "\x00\x00\xfe\xff"},
		utf16Little, utf16Big,
	}
	lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
)

// Decode returns Unicode text as UTF-8, without a byte-order mark and with "\n" at
// the ends of its lines.
func Decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", Errorf(0, "this is a workbook, a document or an archive; save it as plain text, or a sheet as CSV")
	}
	text := string(data)
	if w, ok := detect(data); ok {
		var err error
		if text, err = w.decode(data); err != nil {
			return "", err
		}
	}
	text = lineEnds.Replace(strings.TrimLeft(text, mark))
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", Errorf(lineAt(text, i), "the file has a zero byte, so it is not plain text; save it as UTF-8")
	}
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			return "", Errorf(lineAt(text, i),
				"byte 0x%02X is not UTF-8, but may be of a code page such as Windows-1252; save the file as UTF-8", text[i])
		}
	}
	return text, nil
}

// DecodeLegacy is like [Decode], but takes text that is not Unicode for Windows-1252.
// In another code page, the letters outside ASCII come out wrong.
func DecodeLegacy(data []byte) (string, error) {
	text, err := Decode(data)
	if _, isWide := detect(data); err == nil || isWide || bytes.IndexByte(data, 0) >= 0 {
		return text, err
	}
	if data, err = charmap.Windows1252.NewDecoder().Bytes(bytes.TrimPrefix(data, []byte(mark))); err != nil {
		return "", err
	}
	return Decode(data)
}

// detect knows UTF-16 without a mark by the zero half of each ASCII character.
func detect(data []byte) (wide, bool) {
	for _, w := range wides {
		if bytes.HasPrefix(data, []byte(w.mark)) {
			return w, true
		}
	}
	start := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	w, many, few := utf16Little, zeros[1], zeros[0]
	if few > many {
		w, many, few = utf16Big, few, many
	}
	return w, many > len(start)/8 && many > 4*few
}

func (w wide) decode(data []byte) (string, error) {
	decoded, err := w.NewDecoder().Bytes(data)
	text := string(decoded)
	// The decoder puts this character in the place of damage, but a text may also have it.
	if i := strings.IndexRune(text, utf8.RuneError); i >= 0 {
		if again, _ := w.NewEncoder().Bytes(decoded); !bytes.Equal(again, data) {
			return "", Errorf(lineAt(text, i), "the file is %s, but damaged or cut off; save it again, as UTF-8", w.name)
		}
	}
	return text, err
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }
