package view

import "github.com/goodfaith-dev/goodfaith/internal/ui/console/api"

// iconPaths are strokes in a box of 16 by 16.
var iconPaths = map[string]string{
	"alert":    "M8 2.2 14.3 13.3H1.7zM8 6.5v3M8 11.4v.1",
	"bell":     "M4 7a4 4 0 0 1 8 0v3l1.3 1.8H2.7L4 10zM6.7 14h2.6",
	"block":    "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM3.8 3.8l8.4 8.4",
	"bolt":     "M9 1.8 3.3 9H7.5L7 14.2 12.7 7H8.5z",
	"box":      "M8 1.8 13.6 4.8v6.4L8 14.2 2.4 11.2V4.8zM2.6 5 8 8l5.4-3M8 8v6",
	"card":     "M2 3.5h12v9H2zM2 6.5h12M4.5 10h2",
	"check":    "M3 8.5l3.3 3.2L13 4.5",
	"clock":    "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 4.8V8l2.2 1.4",
	"close":    "M4 4l8 8M12 4l-8 8",
	"download": "M8 2v8M4.8 7 8 10.2 11.2 7M2.5 13.5h11",
	"file":     "M3.5 2h6l3 3v9h-9zM6 8h4M6 11h4",
	"grid":     "M2.5 2.5h4.3v5.5H2.5zM9.2 2.5h4.3v3H9.2zM9.2 8h4.3v5.5H9.2zM2.5 10.5h4.3v3H2.5z",
	"inbox":    "M2 9l2-6h8l2 6v4H2zM2 9h3.5l1 1.7h3l1-1.7H14",
	"info":     "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 7.5V11M8 5.1v.1",
	"key":      "M5.2 8a2.9 2.9 0 1 0 0 5.8A2.9 2.9 0 0 0 5.2 8zM7.3 8.7 13.3 2.7M11 5l2 2",
	"links":    "M4 2.5a1.8 1.8 0 1 0 .01 0zM12.3 4.5a1.8 1.8 0 1 0 .01 0zM6.5 10.3a1.8 1.8 0 1 0 .01 0zM5.8 4.7l4.7 1.2M4.6 6l1.4 4.3M11 7.7 7.8 10.8",
	"list":     "M6 4h7.5M6 8h7.5M6 12h7.5M2.7 4h.1M2.7 8h.1M2.7 12h.1",
	"menu":     "M2.5 4h11M2.5 8h11M2.5 12h11",
	"out":      "M6.5 2.5H3v11h3.5M7 8h7M11.3 5.3 14 8l-2.7 2.7",
	"pause":    "M5.5 3v10M10.5 3v10",
	"people":   "M6 2.8a2.4 2.4 0 1 0 .01 0zM1.8 13.5a4.2 3.8 0 0 1 8.4 0M10.6 3a2.4 2.4 0 0 1 0 4.4M12 10.2a4 3.8 0 0 1 2.3 3.3",
	"plus":     "M8 3v10M3 8h10",
	"return":   "M5.5 3 2.5 6l3 3M2.8 6h7a3.6 3.6 0 0 1 0 7.2H6",
	"scales":   "M8 2.5v11M5 13.5h6M3.5 4.5h9M3.5 4.5 1.5 9.5h4zM12.5 4.5l-2 5h4z",
	"search":   "M7 2.5a4.5 4.5 0 1 0 .01 0zM10.4 10.4 13.8 13.8",
	"send":     "M14 2 2 6.8l4.8 2.4L9.2 14zM14 2 6.8 9.2",
	"shield":   "M8 1.8 13.2 3.8v4c0 3-2.1 5.3-5.2 6.4C4.9 13.1 2.8 10.8 2.8 7.8v-4zM5.8 8l1.6 1.6 3-3.2",
	"sliders":  "M2 4.5h7M12 4.5h2M2 11.5h2M7 11.5h7M10.5 3a1.5 1.5 0 1 0 .01 0zM5.5 10a1.5 1.5 0 1 0 .01 0z",
	"tag":      "M2.5 2.5h5.3l6 6-5.3 5.3-6-6zM5.3 5.3h.1",
	"trend":    "M2 11.5 6 7.5l2.7 2.3L14 4.5M10.7 4.5H14v3.3",
	"up":       "M8 13V3M4 7l4-4 4 4",
	"upload":   "M8 10.5v-8M4.8 5.5 8 2.3l3.2 3.2M2.5 13.5h11",
}

// segmentGlyphs tell the segments apart by shape, in a box of 10 by 10.
var segmentGlyphs = map[api.Segment]string{
	api.SegmentVip:      "M5 0l1.5 3.3 3.5.4-2.6 2.5L8.1 9.8 5 8 1.9 9.8l.7-3.6L0 3.7l3.5-.4z",
	api.SegmentTrusted:  "M5 1a4 4 0 1 0 .01 0z",
	api.SegmentNormal:   "M1 3.7h8v2.6H1z",
	api.SegmentCaution:  "M5 .8 9.7 9H.3z",
	api.SegmentRisk:     "M5 .3 9.7 5 5 9.7.3 5z",
	api.SegmentCritical: "M1 1h8v8H1z",
}
