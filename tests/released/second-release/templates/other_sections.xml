{#- The default layout, for each section that has no template of its own. -#}
{% for section in other_sections %}
<section title="{{ section.title }}">
  {% for table in section.tables %}
    {% if table.caption %}<heading>{{ table.caption }}</heading>{% endif %}
    <table>
      <tr>{% for heading in table.headings %}<th>{{ heading }}</th>{% endfor %}</tr>
      {% for r in table.rows %}<tr tone="{{ r.tone }}">{% for cell in r.cells %}<td>{{ cell }}</td>{% endfor %}</tr>{% endfor %}
    </table>
  {% endfor %}
  {% for remark in section.remarks %}<p size="7.5">{{ remark }}</p>{% endfor %}
</section>
{% endfor %}
