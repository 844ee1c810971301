package timetext

import (
	"slices"
	"strings"
	"time"
)

// An Order is an order of the day, the month and the year in a date.
type Order uint8

// The orders. They are bits, so an Order can also be a set of them.
const (
	DMY Order = 1 << iota
	MDY
	YMD
	AnyOrder = DMY | MDY | YMD
)

// A date has the three numbers of a date, as written. A month's name is replaced by its number.
type date struct {
	numbers  [3]int16
	fixed    Order // the order, if the spelling leaves only one
	usual    Order // the orders in which people use this spelling
	fullYear bool
}

// Date returns the midnight, in UTC, that starts the stamp's date when that is read in the given order,
// and whether there is such a date. A date that has only one reading, such as 2024-03-04 or 4 March 2024,
// ignores the order. A year of two digits is one from 1969 to 2068.
func (s Stamp) Date(order Order) (time.Time, bool) {
	if s.date.fixed != 0 {
		order = s.date.fixed
	}
	n := s.date.numbers
	year, month, day := int(n[2]), time.Month(n[1]), int(n[0])
	switch order {
	case MDY:
		month, day = time.Month(n[0]), int(n[1])
	case YMD:
		year, day = int(n[0]), int(n[2])
	}
	switch {
	case s.date.fullYear:
	case year < 69:
		year += 2000
	default:
		year += 1900
	}
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return t, s.HasDate && t.Day() == day && t.Month() == month
}

// Orders returns the orders in which the stamp's date exists, and in which its spelling is in use: the
// day comes first in 04.03.2024, and the year may come first in 04-03-24 but not in 04/03/24. It returns
// [AnyOrder] if the order makes no difference.
func (s Stamp) Orders() Order {
	if !s.HasDate {
		return AnyOrder
	}
	var orders Order
	for _, order := range [...]Order{DMY, MDY, YMD} {
		if _, exists := s.Date(order); exists && s.date.usual&order != 0 {
			orders |= order
		}
	}
	return orders
}

var (
	months   = strings.Fields("january february march april may june july august september october november december")
	weekdays = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
	// fillers may stand between the parts of a date, or between it and the time.
	fillers = strings.Fields("- / . , : _ t at of st nd rd th 年 月 日")
)

// nameIndex returns the position of the name of which word is at least the first three letters, or -1.
func nameIndex(names []string, word string) int {
	if len(word) < 3 {
		return -1
	}
	return slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, word) })
}

// parseDate reads tokens that are a date and nothing else.
func parseDate(ts tokens) (d date, ok bool) {
	parts := make(tokens, 0, 3)
	monthAt, separator := -1, ""
	for _, t := range ts {
		switch {
		case t.hasDigits(8, 8):
			parts = append(parts, token{text: t.text[:4]}, token{text: t.text[4:6]}, token{text: t.text[6:]})
		case t.hasDigits(1, 2), t.hasDigits(4, 4):
			parts = append(parts, t)
		case slices.Contains(fillers, t.text):
			if len(parts) == 1 {
				separator = t.text
			}
		case monthAt < 0 && nameIndex(months, t.text) >= 0:
			monthAt, parts = len(parts), append(parts, t)
		case nameIndex(weekdays, t.text) < 0:
			return d, false
		}
	}
	if len(parts) != 3 || len(parts[1].text) == 4 && monthAt != 1 {
		return d, false
	}
	for i, part := range parts {
		d.numbers[i] = int16(part.value())
		if i == monthAt {
			d.numbers[i] = int16(nameIndex(months, part.text) + 1)
		}
	}
	yearFirst := parts[0].hasDigits(4, 4)
	d.fullYear, d.usual = yearFirst || parts[2].hasDigits(4, 4), AnyOrder
	switch {
	case yearFirst:
		d.fixed = YMD
	case monthAt == 0:
		d.fixed = MDY
	case monthAt == 1:
		d.fixed = DMY
	case separator == ".":
		d.usual = DMY
	case separator != "-" || d.fullYear || !parts[0].hasDigits(2, 2):
		d.usual = DMY | MDY
	}
	isSeparated := monthAt >= 0 || separator != "," && (separator != "" || yearFirst) // 1,2,30 is three cells
	return d, isSeparated && monthAt < 2 && (yearFirst || parts[2].hasDigits(2, 4))
}
