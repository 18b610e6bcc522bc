{% if show.critical_path or show.pressure_profile %}
<section title="Critical paths">
  {% if show.critical_path %}
    {% for path in zone_paths %}
      <heading>{{ path.title }}</heading>
      <table size="7" whole="yes">
        <tr><th align="left">Step</th><th>Flow<br/>{{ unit.flow }}</th><th>Size<br/>{{ unit.size }}</th><th>With fittings<br/>{{ unit.length }}</th><th>Rate<br/>{{ unit.rate }}</th><th>Friction<br/>{{ unit.pressure }}</th><th>Rise<br/>{{ unit.length }}</th><th>Static<br/>{{ unit.pressure }}</th><th>Device<br/>{{ unit.pressure }}</th><th>Pressure<br/>{{ unit.pressure }}</th></tr>
        {% for r in path.rows %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.flow }}</td><td>{{ r.size }}</td><td>{{ r.equivalent }}</td><td>{{ r.rate }}</td><td>{{ r.friction }}</td><td>{{ r.rise }}</td><td>{{ r.static }}</td><td>{{ r.devices }}</td><td>{{ r.pressure }}</td></tr>{% endfor %}
      </table>
    {% endfor %}
  {% endif %}
  {% if show.pressure_profile %}
    <heading>Pressure profile</heading>
    <figure name="profile"/>
  {% endif %}
</section>
{% endif %}
{% if show.outlets %}
<section title="Pressure at the outlets">
  <table size="6.8">
    <tr><th align="left">Tag</th><th>Fixture</th><th>Side</th><th align="left">Segment</th><th>Elevation<br/>{{ unit.length }}</th><th>Required<br/>{{ unit.pressure }}</th><th>Required by</th><th>Residual<br/>{{ unit.pressure }}</th><th>Margin<br/>{{ unit.pressure }}</th><th>Static<br/>{{ unit.pressure }}</th><th>Worst case</th></tr>
    {% for r in outlets %}<tr tone="{{ r.tone }}"><td>{{ r.tag }}</td><td>{{ r.name }}</td><td>{{ r.system }}</td><td>{{ r.segment }}</td><td>{{ r.elevation }}</td><td>{{ r.required }}</td><td>{{ r.source }}</td><td>{{ r.residual }}</td><td>{{ r.margin }}</td><td>{{ r.static }}</td><td>{{ r.case }}</td></tr>{% endfor %}
  </table>
  <p size="7.5">Each fixture is shown at the worse of its two connections. The margin is what is left after the outlet's required pressure and the project's pressure margin of {{ project.pressure_margin }}.
    {% if placements %}A fixture of a typical is shown at the copy with the least margin, and with the highest static pressure of any copy.{% endif %}</p>
</section>
{% endif %}
