package timetext_test

import (
	"fmt"
	"time"

	"github.com/lockstep/lockstep/internal/text/timetext"
)

func Example() {
	d, _ := timetext.ParseDuration("0 days 00:02:30", timetext.UnknownClock)
	fmt.Println(d.Seconds)

	s, _ := timetext.ParseStamp("3/4/2024 8:15 PM")
	date, _ := s.Date(timetext.MDY)
	fmt.Println(date.Add(s.Time).Format(time.DateTime))
	// Output:
	// 150
	// 2024-03-04 20:15:00
}
