package columns

import "testing"

func TestWidth(t *testing.T) {
	for text, want := range map[string]int{"": 0, "desk": 4, "café": 4, "cafe\u0301": 4, "受付 1": 6} {
		if got := Width(text); got != want || Width(text+Pad(text, 7)) != 7 {
			t.Errorf("%q takes %d columns, want %d; its padding is %q", text, got, want, Pad(text, 7))
		}
	}
}

func TestClip(t *testing.T) {
	for text, want := range map[string]string{
		"0123456789": "0123456789", "front desk 12": "front … 12", "受付窓口第一番": "受付窓…番", "abcde\u0301fghe\u0301ijk": "abcde\u0301f…ijk",
	} {
		if got := Clip(text, 10); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}
