//! Line charts as SVG files, with the legend beside the plot.

use std::fs;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use nrpolar::{Options, Strategy};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use crate::statistics::{Sample, confidence_interval};
use crate::{arguments::decoder_name, output::cannot_write};

const SIZE: (u32, u32) = (900, 560);
const PLOT_WIDTH: u32 = 710;
const FONT: &str = "sans-serif";

/// From the palette of Okabe and Ito, which stays distinct under colour blindness.
pub const COLOURS: [RGBColor; 6] = [
    RGBColor(86, 180, 233),
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(0, 158, 115),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

/// The paper's lines and markers.
#[derive(Clone, Copy)]
pub enum Stroke {
    SolidWithCircles,
    DottedWithDiamonds,
    DashedWithCrosses,
    Dotted,
}

pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of an error bar.
    pub interval: Option<(f64, f64)>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, interval: None }
    }
}

pub struct Series {
    pub label: String,
    pub colour: RGBColor,
    pub stroke: Stroke,
    pub points: Vec<Point>,
}

impl Series {
    /// The colour tells the list size, and the stroke the strategy.
    pub fn of_decoder(options: &Options, points: Vec<Point>) -> Self {
        let stroke = match options.strategy {
            Strategy::CheckAndRemove => Stroke::DottedWithDiamonds,
            Strategy::CheckAndSelect => Stroke::DashedWithCrosses,
            _ => Stroke::SolidWithCircles,
        };
        let colour = COLOURS[options.list_size.ilog2() as usize];
        Self { label: decoder_name(options), colour, stroke, points }
    }

    /// A logarithmic axis has no place for a point without errors, so those are left out.
    pub fn of_error_rates(options: &Options, curve: &[Sample]) -> Self {
        let points = curve.iter().filter(|sample| sample.errors > 0).map(|sample| Point {
            interval: Some(confidence_interval(sample.errors, sample.frames)),
            ..Point::new(sample.snr, sample.rate())
        });
        Self::of_decoder(options, points.collect())
    }
}

pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub is_logarithmic: bool,
    pub series: Vec<Series>,
}

impl Chart {
    pub fn of_error_rates(title: String, snr_name: &str, series: Vec<Series>) -> Self {
        let y_label = "Block error rate, with 95% confidence".into();
        Self { title, x_label: format!("{snr_name} (dB)"), y_label, is_logarithmic: true, series }
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())?;
        fs::write(path, svg).with_context(|| cannot_write(path))
    }

    fn draw(&self, page: &Area) -> Result<()> {
        page.fill(&WHITE)?;
        let (plot, legend) = page.split_horizontally(PLOT_WIDTH);
        let ys = self.extent(|point| {
            let (low, high) = point.interval.unwrap_or((point.y, point.y));
            [low, high]
        });
        if self.is_logarithmic {
            let lowest = ys.map_or(0.1, |ys| ys.start.min(0.1));
            let decades = 10_f64.powf(lowest.log10().floor()) * 0.999..1.0;
            self.draw_plot(&plot, decades.log_scale(), &|y| format!("{y:.0e}"))?;
        } else {
            self.draw_plot(&plot, padded(ys), &plain_number)?;
        }
        for (series, y) in self.series.iter().zip((60..).step_by(24)) {
            draw_line(&legend, series, &[(0, y), (48, y)])?;
            draw_marker(&legend, series, (24, y))?;
            legend.draw(&Text::new(series.label.as_str(), (56, y - 6), (FONT, 16)))?;
        }
        Ok(page.present()?)
    }

    fn draw_plot<Y>(&self, area: &Area, ys: Y, y_text: &dyn Fn(&f64) -> String) -> Result<()>
    where
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 21))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(68)
            .build_cartesian_2d(padded(self.extent(|point| [point.x; 2])), ys)?;
        chart
            .configure_mesh()
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .x_label_formatter(&plain_number)
            .y_label_formatter(y_text)
            .label_style((FONT, 16))
            .x_labels(14)
            .x_max_light_lines(0)
            .y_max_light_lines(if self.is_logarithmic { 10 } else { 0 })
            .light_line_style(BLACK.mix(0.06))
            .bold_line_style(BLACK.mix(0.16))
            .draw()?;

        for series in &self.series {
            let pixel = |x, y| chart.backend_coord(&(x, y));
            let pixels: Vec<_> =
                series.points.iter().map(|point| pixel(point.x, point.y)).collect();
            draw_line(area, series, &pixels)?;
            for (point, &centre) in series.points.iter().zip(&pixels) {
                if let Some((low, high)) = point.interval {
                    let bar = [pixel(point.x, low), pixel(point.x, high)];
                    area.draw(&PathElement::new(bar, series.colour))?;
                }
                draw_marker(area, series, centre)?;
            }
        }
        Ok(())
    }

    fn extent(&self, values: impl Fn(&Point) -> [f64; 2]) -> Option<Range<f64>> {
        let all = || self.series.iter().flat_map(|series| &series.points).flat_map(&values);
        Some(all().reduce(f64::min)?..all().reduce(f64::max)?)
    }
}

fn padded(extent: Option<Range<f64>>) -> Range<f64> {
    let Range { start, end } = extent.unwrap_or(0.0..1.0);
    let margin = if start < end { (end - start) * 0.03 } else { 0.5 };
    start - margin..end + margin
}

fn plain_number(value: &f64) -> String {
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}

fn draw_line(area: &Area, series: &Series, pixels: &[Pixel]) -> Result<()> {
    let style = series.colour.stroke_width(2);
    let (dash, gap) = match series.stroke {
        Stroke::SolidWithCircles => return Ok(area.draw(&PathElement::new(pixels, style))?),
        Stroke::DashedWithCrosses => (9, 6),
        Stroke::DottedWithDiamonds | Stroke::Dotted => (3, 5),
    };
    for dashes in DashedLineSeries::new(pixels.iter().copied(), dash, gap, style) {
        area.draw(&dashes)?;
    }
    Ok(())
}

fn draw_marker(area: &Area, series: &Series, (x, y): Pixel) -> Result<()> {
    let colour = series.colour;
    match series.stroke {
        Stroke::SolidWithCircles => area.draw(&Circle::new((x, y), 3, colour.filled()))?,
        Stroke::DashedWithCrosses => area.draw(&Cross::new((x, y), 4, colour.stroke_width(2)))?,
        Stroke::DottedWithDiamonds => {
            let corners = [(x - 5, y), (x, y - 5), (x + 5, y), (x, y + 5), (x - 5, y)];
            area.draw(&PathElement::new(corners, colour))?;
        }
        Stroke::Dotted => {}
    }
    Ok(())
}
