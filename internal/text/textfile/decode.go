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

// bom is the byte-order mark, in UTF-8.
const bom = "\ufeff"

// A wideEncoding is UTF-16 or UTF-32 in one byte order, with its byte-order mark.
type wideEncoding struct {
	encoding.Encoding
	name, bom string
}

var (
	utf16Little = wideEncoding{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", "\xff\xfe"}
	utf16Big    = wideEncoding{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", "\xfe\xff"}
	// UTF-32 comes first, since its little-endian byte-order mark starts with that of UTF-16.
	wideEncodings = []wideEncoding{
		{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32", "\xff\xfe\x00\x00"},
		{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32", "\x00\x00\xfe\xff"},
		utf16Little, utf16Big,
	}
	lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
)

// Decode converts text in UTF-8, UTF-16 or UTF-32 to UTF-8, without a byte-order mark and with "\n" at
// the ends of its lines.
func Decode(data []byte) (string, error) {
	// These are the signatures of ZIP, as in .xlsx, and of the older Office formats, as in .xls.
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
	text = lineEnds.Replace(strings.TrimLeft(text, bom))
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

// DecodeLegacy is like [Decode], but reads text that is not Unicode as Windows-1252. If the text is in
// another code page, its letters outside ASCII come out wrong.
func DecodeLegacy(data []byte) (string, error) {
	text, err := Decode(data)
	if _, isWide := detect(data); err == nil || isWide || bytes.IndexByte(data, 0) >= 0 {
		return text, err
	}
	if data, err = charmap.Windows1252.NewDecoder().Bytes(bytes.TrimPrefix(data, []byte(bom))); err != nil {
		return "", err
	}
	return Decode(data)
}

// detect returns the wide encoding of data, if it has one. Without a byte-order mark, it recognizes
// UTF-16 by the zero byte in each ASCII character.
func detect(data []byte) (wideEncoding, bool) {
	for _, w := range wideEncodings {
		if bytes.HasPrefix(data, []byte(w.bom)) {
			return w, true
		}
	}
	start := data[:min(len(data), 4096)]
	var zeros [2]int // the zero bytes at even and at odd offsets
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

func (w wideEncoding) decode(data []byte) (string, error) {
	decoded, err := w.NewDecoder().Bytes(data)
	text := string(decoded)
	// The decoder replaces damaged bytes by U+FFFD. An intact text may contain that character too, but
	// then it encodes back to the same bytes.
	if i := strings.IndexRune(text, utf8.RuneError); i >= 0 {
		if again, _ := w.NewEncoder().Bytes(decoded); !bytes.Equal(again, data) {
			return "", Errorf(lineAt(text, i), "the file is %s, but damaged or cut off; save it again, as UTF-8", w.name)
		}
	}
	return text, err
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }
