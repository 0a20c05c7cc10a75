package view

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/chart"
)

func tenthName(position int) string {
	switch position {
	case 0:
		return "Safest"
	case 9:
		return "Riskiest"
	}
	return fmt.Sprint(position + 1)
}

func tenthsChart(tenths []api.Tenth) chart.Bars {
	bars := chart.Bars{
		Title:      "Orders that came back, as forecast and as it turned out, by tenths",
		Series:     []chart.Series{{Name: "Forecast", Tone: "neutral"}, {Name: "Came back", Tone: "accent"}},
		SideBySide: true,
		Format:     rate,
	}
	for i, tenth := range tenths {
		column := chart.Column{Label: tenthName(i), Values: []float64{tenth.Forecast, tenth.Outcome}}
		bars.Columns = append(bars.Columns, column)
	}
	return bars
}

func describeForecastReason(points int, reason string) string {
	if points == 0 {
		return reason
	}
	return fmt.Sprintf("%s (%+d points)", reason, points)
}
