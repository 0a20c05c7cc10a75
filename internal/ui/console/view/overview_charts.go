package view

import (
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/chart"
)

const (
	headlineDays = 30
	weeksShown   = 26
)

func total(days []api.OverviewActivityDayActivity) (sum api.Activity) {
	for _, day := range days {
		sum.Orders += day.Activity.Orders
		sum.OrderValue = sum.OrderValue.Add(day.Activity.OrderValue)
		sum.RefundValue = sum.RefundValue.Add(day.Activity.RefundValue)
	}
	return sum
}

// lastDays sums the latest 30 days, or those some periods before them.
func lastDays(days []api.OverviewActivityDayActivity, periodsBack int) api.Activity {
	end := max(len(days)-periodsBack*headlineDays, 0)
	return total(days[max(end-headlineDays, 0):end])
}

func compared(now, before decimal.Decimal) string {
	if !before.IsPositive() {
		return "None in the 30 days before"
	}
	change := now.Sub(before).Div(before).InexactFloat64() * 100
	return pick(change < 0, "↓ "+rounded(-change), "↑ "+rounded(change)) + "% on the 30 days before"
}

// relabel rewrites a day or month that the API gives as text, already in the shop's time zone.
func relabel(text, from, to string) string {
	at, err := time.Parse(from, text)
	if err != nil {
		return text
	}
	return at.Format(to)
}

func monthLabel(month string) string { return relabel(month, "2006-01", "Jan ’06") }

func refundsByWeek(ctx context.Context, days []api.OverviewActivityDayActivity) chart.Bars {
	bars := chart.Bars{
		Title: "Refunds by week", Series: []chart.Series{{Name: "Refunded", Tone: "accent"}}, Tick: short,
		Format: func(value float64) string { return money(ctx, decimal.NewFromFloat(value)) },
	}
	for week := range slices.Chunk(days, 7) {
		bars.Columns = append(bars.Columns, chart.Column{
			Label: relabel(week[0].Date, time.DateOnly, "2 Jan"), Values: []float64{total(week).RefundValue.InexactFloat64()},
		})
	}
	return bars
}

func lowSegmentsByWeek(ctx context.Context, trend []api.OverviewTrendTrendPoint) chart.Bars {
	low := []api.Segment{api.SegmentCritical, api.SegmentRisk, api.SegmentCaution}
	bars := chart.Bars{Title: "Customers below Normal, by week", Format: rounded, Tick: short}
	for _, segment := range low {
		bars.Series = append(bars.Series, chart.Series{Name: label(segment), Tone: segmentTone(segment)})
	}
	for _, point := range trend[max(len(trend)-weeksShown, 0):] {
		column := chart.Column{Label: local(ctx, point.At, "2 Jan"), Values: make([]float64, len(low))}
		for _, size := range point.Segments {
			if i := slices.Index(low, size.Segment); i >= 0 {
				column.Values[i] = float64(size.CustomerCount)
			}
		}
		bars.Columns = append(bars.Columns, column)
	}
	return bars
}

func averageScore(trend []api.OverviewTrendTrendPoint) string {
	if len(trend) < weeksShown || trend[len(trend)-1].AverageScore == 0 {
		return ""
	}
	text := "Average score " + rounded(trend[len(trend)-1].AverageScore)
	if then := trend[len(trend)-weeksShown].AverageScore; then > 0 {
		text += ", and " + rounded(then) + " half a year ago"
	}
	return text
}

func ratioByMonth(ratios api.Ratios) chart.Bars {
	limits := ratios.Settings.Disputes
	bars := chart.Bars{
		Title: "Dispute ratio by month", Series: []chart.Series{{Name: "Dispute ratio", Tone: "info"}}, Step: 0.1,
		Format: ratio, Tick: rate,
		Limits: []chart.Limit{{Name: "Warning", Tone: "warn", Value: limits.WarningRatio}, {Name: "Critical", Tone: "bad", Value: limits.CriticalRatio}},
	}
	for _, month := range slices.Backward(ratios.DisputeRatios) {
		bars.Columns = append(bars.Columns, chart.Column{Label: monthLabel(month.Month), Values: []float64{month.Ratio}})
	}
	return bars
}
