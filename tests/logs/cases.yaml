# Each case is `reli forecast FILE FLAGS --format json`. The files, in invented/, are all invented.
#
# right  What the answer must have. mtbf and laplace are trend.cumulative_mtbf and trend.laplace; failures and units
#        are in `record`; next is the first forecast's period; first is the most urgent unit; expected is in
#        `window`. [low, high] is a range.
# asks   The file is ambiguous. In place of the right answer, reli may stop or warn with a message that has this text.
# then   With these flags added, the answer must be right, with no warning.
# shows  The summary, a note or a warning has this text.
# never  No warning has this text.

which column is what:
  - {file: order_numbers.csv, right: {mtbf: 29.29}}
  - {file: machine_numbers.csv, right: {mtbf: 29.29}, asks: --unit}
  - {file: low_counts.csv, flags: --unit unit, right: {failures: 11}}
  - {file: fleet_flags.csv, flags: --unit unit --column time, right: {failures: 5}}
  - {file: year_and_month.csv, right: {laplace: 3.704, next: 2024-07}}
  - {file: year_and_month_newest_first.csv, flags: --column failures, right: {laplace: 6.089}}
  - {file: year_and_month_name.csv, right: {failures: 69, next: 2024-07}}
  - {file: a_column_for_each_year.csv, flags: --unit asset, right: {failures: 46, units: 3}}
  - {file: unit_case.csv, flags: --unit asset, right: {units: 2}}

the text:
  - {file: multiline_descriptions.csv, right: {mtbf: 29.33}}
  - {file: total_in_a_description.csv, right: {mtbf: 29.29, failures: 8}}

dates:
  - {file: zone_name.csv, right: {mtbf: 29.33}}
  - {file: dotted_clock.csv, right: {mtbf: 29.33}}
  - {file: no_year.csv, asks: year}
  - {file: yymmdd.csv, right: {mtbf: 29.29}, asks: --dates, then: --dates ymd}
  - {file: yyyymm.csv, right: {failures: 46, next: 2024-07}}
  - {file: unix_seconds.csv, flags: --start 2024-01-01 --per month --end 2024-08-31, right: {failures: 8, next: 2024-09}}
  - {file: excel_serials.csv, flags: --start 2024-01-01 --per month --end 2024-08-31, right: {failures: 8, next: 2024-09}}
  - {file: bare_years.csv, flags: --kind events --per year, right: {failures: 10, next: "2024"}}
  - {file: zoned_months.csv, right: {next: 2024-01}}
  - {file: zoned_days.csv, right: {next: "2024-04-06"}}
  - {file: zero_date.csv, flags: --missing skip, right: {mtbf: 29.29}}
  - {file: sunday_weeks.csv, right: {next: "2024-03-31"}}
  - {file: working_days.csv, right: {next: "2024-03-25"}}

when it was observed:
  - {file: placeholder_date.csv, right: {failures: 8}, asks: --start, then: --start 2024-01-01}
  - {file: placeholder_date.csv, flags: --start 2024-01-01, right: {mtbf: 27.375}}
  - {file: used_vehicle.csv, flags: --column 2 --kind times, asks: --start}
  - {file: used_vehicle.csv, flags: --column 2 --kind times --start 57000, right: {mtbf: 2937.5}}
  - {file: opening_total.csv, flags: --kind totals, right: {failures: 43}, asks: --start, then: --start 2023-02}
  - {file: partial_first_year.csv, flags: --per year, right: {laplace: 0.074}, asks: --start, then: --start 2020-01-01}
  - {file: dated_fleet.csv, flags: --unit asset, right: {failures: 5, units: 3, first: P1}}
  - {file: flag_0_1.csv, flags: --end 4000, right: {mtbf: 666.7}, asks: --end}
  - {file: uneven_ends.csv, flags: --unit unit, asks: 2023-05}

which rows are failures:
  - {file: flag_true_false.csv, right: {mtbf: 416.7}}
  - {file: flag_f_s.csv, right: {mtbf: 416.7}}
  - {file: flag_float.csv, flags: --column hours, right: {mtbf: 416.7}}
  - {file: flag_1_2.csv, flags: --column hours, right: {mtbf: 416.7}, asks: --status, then: --status status --failure 2}
  - {file: suspended_gaps.csv, right: {mtbf: 331}}
  - {file: part_named_suspension.csv, right: {mtbf: 29.29}}
  - {file: order_suspended.csv, right: {mtbf: 29.29}, asks: --status, then: "--status status --failure closed,suspended"}
  - {file: preventive_rows.csv, right: {mtbf: 29.29}, asks: --where, then: --where type=CM}
  - {file: two_orders_a_failure.csv, right: {mtbf: 29.29}, asks: --merge, then: --merge 1h}
  - {file: outages.csv, flags: --column start, right: {mtbf: 19.33}, asks: --restored, then: --restored end}
  - {file: quantities.csv, flags: --column hours, right: {mtbf: 56.875}, asks: --count, then: --count quantity}

fleets:
  - {file: two_units.csv, flags: --unit unit --end 1000, right: {first: A}}

headers and end rows:
  - {file: units_row.xlsx, flags: --column "Stop date", right: {failures: 40}}
  - {file: end_among_remarks.csv, flags: --kind times, right: {failures: 13}}

what was counted:
  - {file: order_types.csv, flags: --where "Order Type!=PDM", shows: PRM}
  - {file: one_am_row.csv, asks: "!=PM"}
  - {file: no_failure_rows.csv, asks: No_Press_Failure, then: --where Downtime=Press_Failure, right: {failures: 41}}
  - {file: mistyped_year.csv, flags: --within 90d, asks: "2025-11-20", then: --end 2023-12-31, right: {failures: 119, expected: [10, 21]}}
  - {file: sparse_early_years.csv, asks: --start, then: --start 2014-01-01, right: {failures: 600}}
  - {file: placeholder_unit.csv, flags: --unit Vehicle --within 90d, asks: "Vehicle!=0"}

advice:
  - {file: busy_days.csv, right: {failures: [600, 603]}, never: --merge}
  - {file: other_dates.csv, right: {failures: 80}, never: postmortem}
  - {file: health_value.csv, right: {failures: 60}, never: --count}
  - {file: type_ids.csv, right: {failures: 60}, never: Object ID}
  - {file: undeclared_panel.csv, asks: --unit, then: --unit Service, right: {units: 3}}
  - {file: gap_header_and_merge.csv, flags: --merge 1h, right: {failures: [57, 60]}}

columns that mislead:
  - {file: gap_header.csv, right: {kind: events, failures: 60}, asks: --column, then: --column Date}
  - {file: time_before_date.csv, flags: --merge 1h, right: {failures: 37}}
  - {file: helper_week.csv, flags: --column fullDate, right: {failures: 61}}
  - {file: comma_list.csv, right: {failures: 30}}

files:
  - {file: incidents.json, right: {failures: 40}}
  - {file: two_sheets.xlsx, right: {failures: 50}, asks: Breakdowns, then: --sheet Breakdowns}
  - {file: cover_sheet.xlsx, right: {failures: 20}}
  - {file: merged_units.xlsx, flags: --unit pump, right: {failures: 20, units: 4}}
  - {file: mac_durations.xlsx, right: {kind: gaps, failures: 10}}
  - {file: stray_cell.xlsx, right: {failures: 20}, asks: XFD1048576}

the window of a repairable record:
  - {file: batch_at_the_end.csv, flags: --within 90d, right: {expected: [600, 1200]}}
  - {file: seasonal_log.csv, flags: --within 90d --end 2023-11-30, right: {expected: [65, 95]}}
  - {file: steady_busy_log.csv, flags: --within 90d, right: {lower: [790, 960], upper: [1010, 1150]}}
  - {file: panel_with_a_hole.csv, flags: --unit unit --missing skip --within 2mo, right: {expected: [100, 150]}}
  - {file: no_failures.csv, flags: --within 20y, right: {expected: [2, 40]}}

parts that fail once:
  - {file: lives_unsorted.csv, flags: --within 1000, right: {kind: lives, failures: 62, running: 338, expected: [19, 34]}}
  - {file: lives_counted.csv, flags: --within 12 --count count, right: {failures: 203, units: 5000, expected: [85, 125]}}
  - {file: part_lives.csv, flags: --unit serial --within 200, right: {running: 23, expected: [4, 11]}}
  - {file: sales_and_returns.csv, flags: --within 90d --end 2024-12-31, right: {failures: 102, units: 1500, expected: [25, 40]}}
  - {file: nevada_chart.csv, flags: --within 3, right: {failures: 255, units: 12465, expected: [160, 208]}}

exposure:
  - {file: changing_exposure.csv, flags: --within 6, asks: --exposure, then: --exposure units_in_service, right: {verdict: steady, expected: [205, 255]}}
  - {file: changing_exposure.csv, flags: --within 6 --exposure units_in_service --planned 3000, right: {expected: [400, 500]}}
  - {file: unequal_intervals.csv, flags: --column failures --within 500, right: {verdict: steady, expected: [7, 13]}}
