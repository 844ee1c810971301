package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDecodeGivesOneTextForEveryEncoding(t *testing.T) {
	const text = "name = \"Büro 😀 \ufffd\"\nservers = 4\n"
	forms := map[string]string{
		"plain": text, "mark": bom + text, "two marks": bom + bom + text,
		"CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r"),
	}
	for _, w := range wideEncodings {
		encoded, err := w.NewEncoder().String(forms["CRLF"])
		if err != nil {
			t.Fatal(err)
		}
		if forms[w.bom] = w.bom + encoded; w.name == "UTF-16" {
			forms["without "+w.bom] = encoded
		}
	}
	for name, form := range forms {
		for _, decode := range []func([]byte) (string, error){Decode, DecodeLegacy} {
			if got, err := decode([]byte(form)); got != text || err != nil {
				t.Errorf("%q: got %q, %v", name, got, err)
			}
		}
	}
}

func TestDecodeNamesTheCause(t *testing.T) {
	for data, want := range map[string]string{
		"a\nB\xfcro":                     "f:2: byte 0xFC is not UTF-8",
		"some text\nand a \x00":          "f:2: the file has a zero byte",
		"\xff\xfea\x00\n\x00b":           "f:2: the file is UTF-16, but damaged or cut off",
		"\xff\xfea\x00\x00\xd8b\x00":     "f:1: the file is UTF-16, but damaged",
		"PK\x03\x04\x14\x00\x06\x00\x08": "f: this is a workbook",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.HasPrefix(In("f", err).Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestDecodeLegacy(t *testing.T) {
	if got, err := DecodeLegacy([]byte("B\xfcro \x80\r\n")); got != "Büro €\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if got, err := DecodeLegacy([]byte("\xff\xfea\x00b")); err == nil {
		t.Errorf("damaged UTF-16 gave %q", got)
	}
}

func TestReadKeepsToItsLimit(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "f")
	if _, err := Read(path, 1); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	if _, err := Read(folder, 1); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("a folder: %v", err)
	}
	if err := os.WriteFile(path, make([]byte, 1<<20+1), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, 1); err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("a byte too many: %v", err)
	}
	if data, err := Read(path, 2); len(data) != 1<<20+1 || err != nil {
		t.Errorf("got %d bytes, %v", len(data), err)
	}
}
