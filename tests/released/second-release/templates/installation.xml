{% if long_runs or supports or unsupported or take_off %}
<section title="Installation (advice)">
  {% if long_runs %}
    <heading>Thermal expansion of long runs</heading>
    <table size="6.6">
      <tr><th align="left">Run</th><th>Pipe</th><th>Length<br/>{{ unit.length }}</th><th>From ambient<br/>{{ unit.temperature }}</th><th align="right">Movement<br/>{{ unit.small }}</th><th>Arm<br/>{{ unit.small }}</th><th>Loop width<br/>{{ unit.small }}</th><th>Loop depth<br/>{{ unit.small }}</th><th>Anchors every<br/>{{ unit.length }}</th></tr>
      {% for r in like_long_runs %}<tr><td>{{ r.name }}</td><td>{{ r.pipe }}</td><td>{{ r.length }}</td><td>{{ r.change }}</td><td>{{ r.movement }}</td><td>{{ r.arm }}</td><td>{{ r.loop_width }}</td><td>{{ r.loop_depth }}</td><td>{{ r.anchors }}</td></tr>{% endfor %}
    </table>
    <p size="7.5">{% if unit.length == "ft" %}Movement in inches for each 100 ft and 10 °F: copper 0.11; PEX 1.1 bare, 0.12 in pipe support on hangers and 0.08 on strut.{% else %}Movement in mm for each m and °C: copper 0.0165; PEX 0.165 bare, 0.018 in pipe support on hangers and 0.012 on strut.{% endif %}
      {% set_global has_arms = false %}{% for r in long_runs %}{% if r.arm %}{% set_global has_arms = true %}{% endif %}{% endfor %}
      {% if has_arms %}For PEX only, the arm is 12 × √(largest outside diameter × movement), in {% if unit.length == "ft" %}inches{% else %}mm{% endif %}, and a loop is 1/5 of it wide and 2/5 deep (PDAM chapter 5).{% endif %}</p>
  {% endif %}
  {% if supports or unsupported %}
    <heading>Supports</heading>
    <table size="6.6">
      <tr><th>PEX size<br/>{{ unit.size }}</th><th>Horizontal<br/>{{ unit.length }}</th><th>Spacing<br/>{{ unit.small }}</th><th>Supports</th><th>Vertical<br/>{{ unit.length }}</th><th>Spacing<br/>{{ unit.small }}</th><th>Supports</th></tr>
      {% for r in supports %}<tr><td>{{ r.size }}</td><td>{{ r.horizontal }}</td><td>{{ r.horizontal_spacing }}</td><td>{{ r.horizontal_count }}</td><td>{{ r.vertical }}</td><td>{{ r.vertical_spacing }}</td><td>{{ r.vertical_count }}</td></tr>{% endfor %}
    </table>
    <p size="7.5">{% if supports %}From PDAM Tables 6-2 and 6-8, in their column for the {{ code.supports_under }}. Clamp risers at the base of each floor.{% endif %}
      {% if unsupported %}There are no sourced figures here for {{ unsupported }}: see the code's table of hanger spacing.{% endif %}</p>
  {% endif %}
  {% if take_off %}
    <heading>Take-off of new pipe</heading>
    <p size="7.5" keep="yes">The piping holds {{ volume }}. Lengths are as measured, with nothing for waste.
      {% if unlisted_length %}The fittings on {{ unlisted_length }} of it were allowed for rather than listed, and are not counted.{% endif %}</p>
    <table size="6.6">
      <tr><th>Material</th><th>Size<br/>{{ unit.size }}</th><th>Length<br/>{{ unit.length }}</th><th>Listed fittings</th><th>Insulation</th><th align="right">Cost of pipe</th></tr>
      {% for r in take_off %}<tr tone="{{ r.tone }}"><td>{{ r.material }}</td><td>{{ r.size }}</td><td>{{ r.length }}</td><td>{{ r.fittings }}</td><td>{{ r.insulation }}</td><td>{{ r.cost }}</td></tr>{% endfor %}
    </table>
  {% endif %}
</section>
{% endif %}
