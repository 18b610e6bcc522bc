{% if show.segment_schedule %}
<section title="Segment schedule">
  {% for schedule in schedules %}
    <heading>{{ schedule.title }}</heading>
    <table size="6.6">
      <tr><th align="left">Segment</th><th align="left">From</th><th>Load<br/>WSFU</th><th>Curve</th><th>Steady<br/>{{ unit.flow }}</th><th>Flow<br/>{{ unit.flow }}</th><th>Material</th><th>Size<br/>{{ unit.size }}</th><th>Was<br/>{{ unit.size }}</th><th>Vel.<br/>{{ unit.velocity }}</th><th>Length<br/>{{ unit.length }}</th><th>With fittings<br/>{{ unit.length }}</th><th>Rate<br/>{{ unit.rate }}</th><th>Friction<br/>{{ unit.pressure }}</th><th>Devices<br/>{{ unit.pressure }}</th><th>Static<br/>{{ unit.pressure }}</th><th>At end<br/>{{ unit.pressure }}</th><th>Governed by</th><th>Worst case</th></tr>
      {% for r in schedule.rows %}<tr tone="{{ r.tone }}"><td>{% if r.status == "Existing" %}(E) {% endif %}{{ r.id }}{% if r.copy and r.system == "Hot" %} (hot){% elif r.copy and r.system == "Tempered" %} (tempered){% endif %}</td><td>{{ r.from }}{% if r.tie %}, tie to {{ r.tie }}{% endif %}</td><td>{{ r.load }}</td><td>{{ r.curve }}</td><td>{{ r.continuous }}</td><td>{{ r.flow }}</td><td>{% if uses.several_materials %}{{ r.material }}{% endif %}</td><td><b>{{ r.size }}</b></td><td>{{ r.was }}</td><td>{{ r.velocity }}</td><td>{{ r.length }}</td><td>{{ r.equivalent }}</td><td>{{ r.rate }}</td><td>{{ r.friction }}</td><td>{{ r.devices }}</td><td>{{ r.static }}</td><td>{{ r.end }}</td><td>{{ r.governed_by }}</td><td>{{ r.case }}</td></tr>{% endfor %}
    </table>
  {% endfor %}
  {% if returns %}
    <heading>Hot water return</heading>
    <table size="6.6">
      <tr><th align="left">Segment</th><th align="left">From</th><th>Flow<br/>{{ unit.flow }}</th><th>Material</th><th>Size<br/>{{ unit.size }}</th><th>Was<br/>{{ unit.size }}</th><th>Vel.<br/>{{ unit.velocity }}</th><th>Length<br/>{{ unit.length }}</th><th>With fittings<br/>{{ unit.length }}</th><th>Rate<br/>{{ unit.rate }}</th><th>Friction<br/>{{ unit.pressure }}</th><th>Governed by</th></tr>
      {% for r in returns %}<tr tone="{{ r.tone }}"><td>{% if r.status == "Existing" %}(E) {% endif %}{{ r.id }}</td><td>{{ r.from }}</td><td>{{ r.flow }}</td><td>{{ r.material }}</td><td><b>{{ r.size }}</b></td><td>{{ r.was }}</td><td>{{ r.velocity }}</td><td>{{ r.length }}</td><td>{{ r.equivalent }}</td><td>{{ r.rate }}</td><td>{{ r.friction }}</td><td>{{ r.governed_by }}</td></tr>{% endfor %}
    </table>
  {% endif %}
  <p size="7.5">"Governed by" is what keeps a segment from being a size smaller.{% if booster_duties or not show.equipment %} A negative device figure is a pump's boost less its package loss.{% endif %}
    {% if not uses.several_materials %}All pipe is {{ materials[0].name }}.{% endif %}
    {% if cases %}Each segment is shown in the case that gives it the most flow, or else the least pressure; where it is reversed, "At end" is at its From. The critical paths follow each case through.{% endif %}
    {% if uses.existing_pipe %}(E) marks existing pipe.{% endif %}
    {% if revision and revision.sizes %}"Was" gives the earlier size of a segment that changed.{% endif %}
    Fittings add {{ project.fitting_allowance }} to the length{% if fitted_segments %}, except as follows{% endif %}.</p>
  {#- Columns cannot be split between pages, so only short tables go side by side. -#}
  {% set is_short = fittings and fitted_segments | length <= 12 and fittings | length <= 12 %}
  {% if is_short %}<columns><column width="2">{% endif %}
  <table size="6.6">
    <tr><th align="left">Segment</th><th align="left">Fittings, or their equivalent length</th></tr>
    {% for r in fitted_segments %}<tr><td>{{ r.id }}</td><td>{{ r.fittings }}</td></tr>{% endfor %}
  </table>
  {% if is_short %}</column><column width="4">{% endif %}
  <table size="6.6">
    <tr><th>Material</th><th>Size {{ unit.size }}</th><th>Fitting</th><th>Each, {{ unit.length }}</th><th>Cv</th><th>From</th></tr>
    {% for r in fittings %}<tr><td>{{ r.material }}</td><td>{{ r.size }}</td><td>{{ r.name }}</td><td>{{ r.length }}</td><td>{{ r.cv }}</td><td>{{ r.source }}</td></tr>{% endfor %}
  </table>
  {% if is_short %}</column></columns>{% endif %}
  {% if placements %}
    <heading>Typicals</heading>
    <p size="7.5" keep="yes">Every copy is checked at its own pressure. All copies of a typical have the same sizes.</p>
    <table size="7">
      <tr><th align="left">Typical</th><th align="left">In typical</th><th>Copies at each</th><th align="left">Places (cold segment, hot segment)</th></tr>
      {% for r in like_placements %}<tr><td>{{ r.typical }}</td><td>{{ r.within }}</td><td>{{ r.count }}</td><td>{{ r.places }}</td></tr>{% endfor %}
    </table>
  {% endif %}
</section>
{% endif %}
